import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { completionsAt, signatureAt } from '../../src/lsp/editing/completion.js';
import { KEYWORD_HELP } from '../../src/lsp/editing/keywords.js';
import { definitionAt, highlightsAt, referencesAt, renameAt } from '../../src/lsp/editing/navigation.js';
import { foldsOf, symbolsOf } from '../../src/lsp/editing/outline.js';
import { semanticTokensOf } from '../../src/lsp/editing/semantic-tokens.js';
import { hoverAt } from '../../src/lsp/hover.js';
import { TOKEN_LEGEND } from '../../src/lsp/protocol.js';
import { Snapshot } from '../../src/lsp/snapshot.js';
import { applyEdits } from '../../src/source/edits.js';
import { nameSpan } from '../../src/syntax/nodes.js';
import { KEYWORDS } from '../../src/syntax/tokens.js';
import { programsIn, read } from '../support/files.js';
import { randomProgram } from '../support/random-program.js';

/** A snapshot, and the offset of the `‸` in its text. */
const at = (text) => [new Snapshot('file:///a.ccm', 1, text.replace('‸', '')), text.indexOf('‸')];

const program = (inside, after = '') => `const N = 2;
var x: int = 0;
ghost var g: bool = false;
conflict var c;
/// Adds them.
def plus(a: int, b: int): int = a + b;
def spooky: bool = eerie;
def eerie: bool = g;
cobegin
  thread t[i in 0..N-1] {
    var r: int = 0;
    ${inside}
  }
  thread u {
    var s: int = 0;
    ghost var h: int = 0;
    here: skip;
  }
coend
${after}`;

describe('completion', () => {
  const labels = (text) => completionsAt(...at(text), true).map(({ label }) => label);

  test.each([
    ['‸', 'x r wait flush while ghost', 'g N s plus const thread'],
    ['x := ‸', 'x r i N plus any', 'g spooky eerie s at seen c here'],
    ['wait(x < N && pl‸', 'plus x', 'g any done'],
    ['if (‸) {}', 'any x', 'g'],
    ['{ ‸ }', 'x g spooky at done forall u', 'seen wait any'],
    ['{ forall k in 0..1: ‸ }', 'k', ''],
    ['{ (forall k in 0..1: true) && ‸ }', 'x', 'k'],
    ['x := 1 ghost ‸', 'g', 'x r'],
    ['x := 1 ghost g := ‸', 'g x seen at', 'wait'],
    ['atomic { ‸ }', 'assume x', 'wait while flush'],
    ['if (x > 0) { skip; } ‸', 'else', ''],
    ['first: ‸', 'x wait', ''],
  ])('in a thread, after %s', (inside, offered, withheld) => {
    const found = labels(program(inside));
    expect(found).toEqual(expect.arrayContaining(offered.split(' ')));
    expect(found.filter((label) => withheld.split(' ').includes(label))).toEqual([]);
  });

  test.each([
    ['skip conflict ‸', ['c']],
    ['{ at(‸) }', ['here']],
    ['{ u.‸ }', ['s', 'h']],
    ['x := u.‸', ['s']],
    ['{ t[N - 1].‸ }', ['r']],
    ['wait(x > 0) ‸', ['ghost', 'conflict', 'then']],
    ['exclusive ‸', ['here']],
    ['edge here -> h‸', ['here']],
    ['target ‸', ['tso', 'ccm', 'sc']],
    ['var v: int owned by ‸', ['t', 'u']],
    ['var v: ‸', ['N', 'bool', 'int']],
    ['var ‸', []],
    ['// x‸', []],
    ['{ forall j in 0..‸', expect.arrayContaining(['N'])],
  ])('at the top level, after %s', (after, expected) => expect(labels(program('skip;', after))).toEqual(expected));

  test('a client without snippets gets no placeholders', () => {
    const texts = completionsAt(...at('‸'), false).map(({ insertText, label }) => insertText ?? label);
    expect(texts).toContain('ghost var');
    expect(texts.join()).not.toContain('$');
  });
});

test('signature help follows the innermost call, in unfinished code', () => {
  expect(signatureAt(...at(program('x := plus(plus(1, 2), (3 + ‸')))).toMatchObject({
    signatures: [
      {
        label: 'plus(a: int, b: int): int',
        parameters: [{ label: 'a: int' }, { label: 'b: int' }],
        documentation: { value: 'Adds them.' },
      },
    ],
    activeParameter: 1,
  });
  expect(signatureAt(...at(program('x := plus(1, 2) + ‸')))).toBeUndefined();
});

describe('navigation', () => {
  test.each([
    ['x‸ := 1;', 2],
    ['{ u.‸s == 0 }', 15],
    ['{ ‸u.s == 0 }', 14],
    ['{ done(he‸re) }', 17],
    ['skip conflict ‸c;', 4],
    ['r := ‸plus(1, 2);', 6],
    ['r := ‸i;', 10],
  ])('%s leads to line %i', (inside, line) => {
    expect(definitionAt(...at(program(inside))).range.start.line + 1).toBe(line);
    expect(referencesAt(...at(program(inside)), false).map(({ range }) => range.start.line + 1)).toEqual([12]);
  });

  test('highlights tell writes from reads', () => {
    expect(highlightsAt(...at('var 数: int; 数 := ‸数 + 1;')).map(({ kind }) => kind)).toEqual([1, 3, 2]);
  });

  const renamed = (text, name) => applyEdits(at(text)[0].text, renameAt(...at(text), name));

  test('rename changes one name and not its namesakes', () => {
    expect(renamed('var ‸x: int; x: x := 1; { at(x) && forall x in 0..1: x < 2 } // x', 'größe')).toBe(
      'var größe: int; x: größe := 1; { at(x) && forall x in 0..1: x < 2 } // x',
    );
  });

  test.each([
    ['‸x := 1;', 'while', 'reserved'],
    ['‸x := 1;', '1st', 'not a name'],
    ['‸x := 1;', 'g', 'already means'],
    ['‸x := 1;', 'r', 'already means'],
    ['r := ‸plus(1, 2);', 'at', 'already means'],
    ['‸x := ;', 'y', 'syntax errors'],
  ])('in %s, rename refuses %s', (inside, name, reason) =>
    expect(() => renamed(program(inside), name)).toThrow(reason),
  );
});

test('the outline nests by thread, and blocks fold', () => {
  const [snapshot] = at(`// a\n// b\n${program('skip;')}`);
  const names = (symbols) =>
    symbols.map(({ name, children }) => (children.length > 0 ? `${name}(${names(children)})` : name)).join(' ');
  expect(names(symbolsOf(snapshot))).toBe('N x g c plus spooky eerie t(r) u(s h here)');
  expect(foldsOf(snapshot).map(({ startLine, endLine }) => `${startLine}-${endLine}`)).toEqual([
    '10-19',
    '11-13',
    '15-18',
    '0-1',
  ]);
});

test('semantic tokens set ghost code and assertions apart', () => {
  const [snapshot] = at('var x: int; ghost var g: int; conflict var c; { x < g } x := 1 ghost g := x conflict c;');
  const { data } = semanticTokensOf(snapshot);
  const tokensWith = (modifier) => {
    let [start, found] = [0, ''];
    for (let i = 0; i < data.length; i += 5) {
      start += data[i + 1];
      if (data[i + 4] & (1 << TOKEN_LEGEND.tokenModifiers.indexOf(modifier)))
        found += `${snapshot.text.substr(start, data[i + 2])} `;
    }
    return found;
  };
  expect(tokensWith('ghost')).toBe('ghost var g : int ; g ghost g := x ');
  expect(tokensWith('assertion')).toBe('{ x < g } ');
});

test('every keyword has two sentences of help, and a place in the TextMate grammar', () => {
  const grammar = read('packages/vscode/syntaxes/ccm.tmLanguage.json').replace(/\\\\./g, ' ');
  for (const keyword of KEYWORDS) {
    expect(KEYWORD_HELP.get(keyword).match(/\.( |$)/g), keyword).toHaveLength(2);
    expect(grammar).toMatch(new RegExp(`\\b${keyword}\\b`));
  }
});

test('the sketch gives every name the declaration that Langium links it to', () => {
  const namesakes = `const a = 1; var x[2]: int; conflict var x; conflict var a; def f(x: int, a: int): int = x + (sum x in 0..1: x) + a;
    cobegin thread x[a in 0..1] { var x: int; x: x := a conflict a, x; cobegin thread a { var x: int; a: skip; } coend } coend
    var o: int owned by x[0]; exclusive x, a; { at(x[a]) && x[0].x == x[a] && x[1].a.x == a }`;
  const texts = [namesakes, ...programsIn('examples', 'packages/language/test/fixtures').map(read)];
  for (const [snapshot] of [
    ...texts,
    ...Array.from({ length: 30 }, (_, seed) => randomProgram(seed, { assertions: 1 })),
  ].map(at)) {
    const linked = snapshot.occurrences.map(({ start, declaration }) => [start, nameSpan(declaration).start]);
    expect(
      linked.map(([start]) => [start, snapshot.nameAt(start)?.token.start]),
      snapshot.text,
    ).toEqual(linked);
  }
  expect(at(namesakes)[0].occurrences.length).toBeGreaterThan(35);
});

test('no request fails on a damaged program', async () => {
  const programs = programsIn('examples', 'packages/language/test/fixtures').map(read);
  const property = fc.asyncProperty(
    fc.constantFrom(...programs),
    fc.nat(),
    fc.nat(40),
    fc.nat(),
    async (text, cut, length, from) => {
      const [offset, donor] = [cut % text.length, from % text.length];
      const [snapshot] = at(
        text.slice(0, offset) + text.slice(donor, donor + (from % 12)) + text.slice(offset + length),
      );
      completionsAt(snapshot, offset, true);
      signatureAt(snapshot, offset);
      referencesAt(snapshot, offset, true);
      highlightsAt(snapshot, offset);
      foldsOf(snapshot);
      await hoverAt(snapshot, offset, async () => []);
      expect(semanticTokensOf(snapshot).data.every((it) => it >= 0)).toBe(true);
      for (const { range, selectionRange } of symbolsOf(snapshot))
        expect(range.end.line).toBeGreaterThanOrEqual(selectionRange.end.line);
    },
  );
  await fc.assert(property, { seed: 7, numRuns: 250 });
});
