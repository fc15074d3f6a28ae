// What may be written next, judged by the tokens before the cursor.
import type { Token } from '../../syntax/tokens.js';
import { valuesAt, type Name, type NameKind } from './sketch-names.js';
import { phraseIndexAt, within, type Frame, type Sketch } from './sketch.js';
import * as snippets from './snippets.js';
import { words, type Snippet } from './snippets.js';

export interface Expectation {
  readonly names?: readonly Name[];
  readonly snippets?: readonly Snippet[];
}

interface Cursor {
  readonly frame: Frame;
  /** The statement so far, without its label and the word being typed. */
  readonly before: readonly Token[];
  readonly names: readonly Name[];
  readonly values: readonly Name[];
}

const NEW_NAME_FOLLOWS = new Set(['var', 'const', 'def', 'thread', 'forall', 'exists']);
const ENDS_OPERAND = new Set(['ID', 'INT', ')', ']', 'true', 'false', 'any', 'skip', 'bool', 'int']);
const DECLARATIONS = new Set(['var', 'const', 'def', 'thread', 'invariant', 'requires', 'exclusive', 'edge']);

/** The indices of the brackets that are still open. */
export function openBrackets(tokens: readonly Token[]): number[] {
  const open: number[] = [];
  tokens.forEach(({ kind }, i) => {
    if (kind === '(' || kind === '[') open.push(i);
    if (kind === ')' || kind === ']') open.pop();
  });
  return open;
}

function only(names: readonly Name[], ...kinds: NameKind[]): Name[] {
  return names.filter(({ kind }) => kinds.includes(kind));
}

function assignable({ values }: Cursor, ghost: boolean): Name[] {
  return only(values, 'variable').filter((name) => name.ghost === ghost);
}

function statement(cursor: Cursor, afterIf: boolean): Expectation {
  const { frame } = cursor;
  if (frame.kind === 'cobegin') return { snippets: snippets.IN_COBEGIN };
  const offered = [
    ...(afterIf ? words('else') : []),
    ...(within(frame, 'atomic') ? snippets.IN_ATOMIC : snippets.STATEMENTS),
    ...(frame.kind === 'file' || frame.kind === 'thread' ? snippets.LOCALS : []),
    ...(frame.kind === 'file' ? snippets.DECLARATIONS : []),
  ];
  return { names: assignable(cursor, false), snippets: offered };
}

/** After `left.` or `t[0].`. */
function members({ before, names }: Cursor, ghosts: boolean): Expectation {
  const upToIndex = before.slice(0, -2);
  const holder = before.at(-2)?.kind === ']' ? before[openBrackets(upToIndex).at(-1)! - 1] : before.at(-2);
  const bodies = only(names, 'thread').flatMap((it) => (it.token.text === holder?.text && it.body) || []);
  const inside = (name: Name): boolean =>
    bodies.some((body) => body === (name.kind === 'thread' ? within(name.body?.outer, 'thread') : name.scope));
  return { names: only(names, 'variable', 'thread').filter((name) => inside(name) && (ghosts || !name.ghost)) };
}

function expression(cursor: Cursor, place: 'concrete' | 'ghost' | 'assertion', anyFits: boolean = false): Expectation {
  const { before, names, values } = cursor;
  const ghosts = place !== 'concrete';
  if (before.at(-1)?.kind === '.') return members(cursor, ghosts);
  const offered = [
    ...words('true', 'false', ...(anyFits ? ['any'] : [])),
    ...snippets.QUANTIFIERS,
    ...(ghosts ? snippets.PROGRESS : []),
    ...(place === 'ghost' ? snippets.SEEN : []),
  ];
  const threads = ghosts ? only(names, 'thread') : [];
  return { names: [...values.filter((name) => ghosts || !name.ghost), ...threads], snippets: offered };
}

function declaration(cursor: Cursor, keyword: string): Expectation {
  const { before, names, values } = cursor;
  const last = before.at(-1)!.kind;
  const constants = only(values, 'constant', 'index');
  const hasValue = before.some(({ kind }) => kind === '=');
  if (keyword === 'invariant' || keyword === 'requires') return expression(cursor, 'assertion');
  if (keyword === 'exclusive' || keyword === 'edge') {
    return { names: openBrackets(before).length > 0 ? constants : only(names, 'label') };
  }
  if (before.at(-2)?.text === 'owned') return { names: only(names, 'thread') };
  if (keyword === 'def' && hasValue) return expression(cursor, 'ghost');
  if (last === ':' && !hasValue) return { names: constants, snippets: words('bool', 'int') };
  if (keyword === 'def' ? last === '(' || last === ',' : keyword === 'thread' && last === '[') return {};
  return { names: constants, snippets: hasValue ? words('true', 'false') : [] };
}

function operation(cursor: Cursor): Expectation {
  const { before, frame, names } = cursor;
  const kinds = before.map(({ kind }) => kind);
  const clause = kinds.findLastIndex((kind) => kind === 'ghost' || kind === 'conflict' || kind === 'then');
  const declares = kinds.length === 1 && clause === 0 && (frame.kind === 'file' || frame.kind === 'thread');
  const offered = declares ? words('var') : [];
  if (kinds[clause] === 'conflict') return { names: only(names, 'conflict'), snippets: offered };
  const ghost = kinds[clause] === 'ghost';
  const last = kinds.at(-1)!;
  if (last === 'else') return { snippets: words('if') };
  const nested = openBrackets(before).length > 0;
  if (!nested && last !== '.' && !kinds.includes(':=', Math.max(clause, 0))) {
    return last === ',' || clause >= 0 ? { names: assignable(cursor, ghost), snippets: offered } : {};
  }
  const anyFits = nested ? ['if', 'while'].includes(kinds.at(-2)!) : last === ':=' || last === ',';
  return expression(cursor, ghost ? 'ghost' : 'concrete', anyFits);
}

/** After a whole operand, where only an operator or a keyword can come. */
function continuation({ before, frame }: Cursor, keyword: string | undefined): Expectation {
  const kinds = before.map(({ kind }) => kind);
  if (['forall', 'exists', 'sum'].includes(before.at(-2)?.text ?? '') || kinds.at(-4) === 'thread') {
    return { snippets: words('in') };
  }
  if (openBrackets(before).length > 0 || frame.kind === 'assertion') return {};
  if (keyword) return { snippets: keyword === 'var' && kinds.includes(':') ? words('owned by') : [] };
  if (!kinds.some((kind) => [':=', 'wait', 'assume', 'skip', 'conflict'].includes(kind))) return {};
  const bareWait = kinds[0] === 'wait' && !kinds.includes(':=') && kinds.at(-1) === ')';
  return { snippets: words('ghost', 'conflict', ...(bareWait ? ['then'] : [])) };
}

/** A contextual keyword that ends the text so far is still a name to the scanner. */
function withKeywords(tokens: readonly Token[]): Token[] {
  return tokens.map((token, i) => {
    const near = (distance: number): string => tokens[i + distance]?.text ?? '';
    const isKeyword =
      (i === 0 && tokens.length === 1 && ['target', 'exclusive', 'edge', 'shared'].includes(token.text)) ||
      (token.text === 'then' && near(-1) === ')') ||
      (token.text === 'by' && near(-1) === 'owned');
    return isKeyword ? { ...token, kind: token.text } : token;
  });
}

/** `offset` is where the word being typed starts. */
export function expectationAt(sketch: Sketch, offset: number): Expectation {
  const index = phraseIndexAt(sketch, offset);
  const { frame, tokens } = sketch.phrases[index];
  const typed = tokens.filter(({ end }) => end <= offset);
  const labelled = frame.kind !== 'assertion' && typed[0]?.kind === 'ID' && typed[1]?.kind === ':';
  const before = withKeywords(labelled ? typed.slice(2) : typed);
  const cursor: Cursor = { frame, before, names: sketch.names, values: valuesAt(sketch.names, offset) };
  const last = before.at(-1)?.kind;
  const keyword = before.find(({ kind }) => DECLARATIONS.has(kind))?.kind;
  if (last && NEW_NAME_FOLLOWS.has(last)) return {};
  if (last && ENDS_OPERAND.has(last)) return continuation(cursor, keyword);
  if (last === '(' && ['at', 'done'].includes(before.at(-2)?.kind ?? '')) return { names: only(sketch.names, 'label') };
  if (frame.kind === 'assertion') return expression(cursor, 'assertion');
  if (!last) return statement(cursor, sketch.phrases[index - 1]?.closes?.kind === 'if');
  if (last === 'target') return { snippets: words('tso', 'ccm', 'sc') };
  if (last === 'shared') return { snippets: words('var') };
  return keyword ? declaration(cursor, keyword) : operation(cursor);
}
