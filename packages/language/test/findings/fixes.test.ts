import { expect, test } from 'vitest';
import { applyEdits } from '../../src/source/edits.js';
import { checked } from '../support/checking.js';
import { read } from '../support/files.js';

const DECLARATIONS = 'var x: int = 0; var y: int = 0; ghost var g: int = 0; conflict var c; conflict var d;\n';
const program = (left, right) => `${DECLARATIONS}cobegin thread left { ${left} } thread right { ${right} } coend`;

async function fixesOf(text, code) {
  return (await checked(text)).findings.find((it) => it.code === code).fixes ?? [];
}

async function fixed(text, code, title) {
  return applyEdits(text, (await fixesOf(text, code)).find((it) => it.title.includes(title)).edits);
}

test.each([
  ['x := y;', 'atomic { x := y; }'],
  [
    'l: x /* a */ := y ghost g := 1 conflict c; /* b */',
    'l: atomic { x /* a */ := y; ghost g := 1; conflict c; } /* b */',
  ],
  ['wait(y > 0) then x := 1;', 'atomic { assume(y > 0); x := 1; }'],
  ['wait(y > 0) conflict d;', 'assume(y > 0) conflict d;'],
])('needs-atomic turns %s into %s', async (before, after) => {
  const right = 'x := 2 conflict d; y := 1;';
  expect(await fixed(program(before, right), 'needs-atomic', 'atomic')).toBe(program(after, right));
});

test('an operation with no update can be made atomic too', async () => {
  const right = 'y := 1 conflict c;';
  const text = await fixed(program('skip conflict c; wait(y > 0);', right), 'unflushed-write', 'atomic');
  expect(text).toBe(program('atomic { conflict c; } wait(y > 0);', right));
});

test.each([
  ['\n\tx := 1; // why\n\twait(y > 0);', '\n\tx := 1; // why\n\tflush;\n\twait(y > 0);'],
  ['x := 1; wait(y > 0);', 'x := 1; flush; wait(y > 0);'],
  ['\n  x :=\n      1; /* a\n b */ wait(y > 0);', '\n  x :=\n      1; flush; /* a\n b */ wait(y > 0);'],
])('a flush keeps the layout of %j, and goes again as it came', async (before, after) => {
  for (const ending of ['\n', '\r\n', '\r']) {
    const [unflushed, flushed] = [before, after].map((it) => program(it, 'x := 2; y := 1;').replaceAll('\n', ending));
    expect(await fixed(unflushed, 'unflushed-write', 'flush')).toBe(flushed);
    const [plain, redundant] = [unflushed, flushed].map((it) => it.replace('x := 2; ', ''));
    expect(await fixed(redundant, 'redundant-flush', 'Remove')).toBe(plain);
  }
});

test.each([
  ['ghost g := 1;', 'ghost g := 2;', 'ghost g := 1 conflict c;', 'ghost g := 2 conflict c;'],
  [
    'ghost g := 1 conflict d;',
    'atomic { ghost g := 2; }',
    'ghost g := 1 conflict d;',
    'atomic { ghost g := 2; conflict d; }',
  ],
  ['conflict d ghost g := 1;', 'ghost g := 2 conflict c;', 'conflict d ghost g := 1;', 'ghost g := 2 conflict c, d;'],
  ['ghost g := done(l) ? 1 : 0;', 'l: skip;', 'ghost g := done(l) ? 1 : 0 conflict c;', 'l: skip conflict c;'],
])('a ghost race of %s and %s reuses a conflict variable that fits', async (left, right, ...after) => {
  expect(await fixed(program(left, right), 'ghost-race', 'conflict variable')).toBe(program(...after));
});

test('a new conflict variable has a fresh name, and a family gets the clause once', async () => {
  const text = 'ghost var race: int = 0;\ncobegin thread t[i in 0..2] { ghost race := i; } coend';
  expect(await fixed(text, 'ghost-race', 'new conflict variable')).toBe(
    'ghost var race: int = 0;\nconflict var race2;\ncobegin thread t[i in 0..2] { ghost race := i conflict race2; } coend',
  );
});

test('`seen` is offered where it suffices, and not where it would break the proof', async () => {
  expect(await fixed(program('ghost g := x + y;', 'x := 1;'), 'ghost-race', 'seen')).toBe(
    program('ghost g := seen(x) + y;', 'x := 1;'),
  );
  expect(await fixesOf(read('examples/paper/ghost-race.ccm'), 'ghost-race')).toMatchObject([{ preferred: true }]);
});

test('a strong read is offered only if it proves the obligation', async () => {
  const titles = async (text) => (await fixesOf(text, 'noninterference')).map(({ title }) => title);
  expect(await titles(read('examples/paper/ghost-weak-read.ccm'))).toEqual(['Make the read strong']);
  expect(await titles(read('examples/paper/store-buffering-too-strong.ccm'))).toEqual([]);
  const reading = (value) =>
    program(`{ x == 0 } x := 1; { x == 1 && g >= 0 }`, `ghost g := x - ${value} == 0 ? 0 : -1;`);
  expect(await titles(reading('seen(x)'))).toEqual([]);
});
