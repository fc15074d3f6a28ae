// The structure of a file, read from its tokens alone. Completion runs on half-written code, where a parser
// loses whole blocks, and on every key, where parsing a long file is too slow.
import type { Span } from '../../source/span.js';
import { firstEndingAfter } from '../../syntax/search.js';
import type { Token } from '../../syntax/tokens.js';
import { namesIn, type Name } from './sketch-names.js';

/** A file, a `cobegin`, a block or an assertion, with its brackets. */
export interface Frame extends Span {
  readonly kind: 'file' | 'cobegin' | 'thread' | 'atomic' | 'if' | 'block' | 'assertion';
  readonly outer?: Frame;
  end: number;
}

/** What lies between two semicolons or braces, white space included. */
export interface Phrase extends Span {
  readonly frame: Frame;
  readonly tokens: readonly Token[];
  /** The frame that starts, or the one that ends, at the token after it. */
  readonly opens?: Frame;
  readonly closes?: Frame;
}

export interface Sketch {
  readonly frames: readonly Frame[];
  readonly phrases: readonly Phrase[];
  readonly names: readonly Name[];
}

const HEADS = new Map<string, Frame['kind']>([
  ['thread', 'thread'],
  ['atomic', 'atomic'],
  ['if', 'if'],
  ['else', 'block'],
  ['while', 'block'],
]);

const DIVIDERS = new Set([';', '{', '}', 'cobegin', 'coend']);

function kindOpened(divider: Token, before: readonly Token[]): Frame['kind'] | undefined {
  if (divider.kind === 'cobegin') return 'cobegin';
  if (divider.kind !== '{') return undefined;
  return HEADS.get(before.findLast(({ kind }) => HEADS.has(kind))?.kind ?? '') ?? 'assertion';
}

export function within(frame: Frame | undefined, kind: Frame['kind']): Frame | undefined {
  while (frame && frame.kind !== kind) frame = frame.outer;
  return frame;
}

export function sketchOf(tokens: readonly Token[], length: number): Sketch {
  let frame: Frame = { kind: 'file', start: 0, end: length };
  const frames = [frame];
  const phrases: Phrase[] = [];
  let [start, first] = [0, 0];
  /** Closes every frame inside one, as if their braces had been written. */
  const returnTo = (outer: Frame | undefined, end: number): void => {
    for (; outer && frame !== outer; frame = frame.outer!) frame.end = end;
  };
  tokens.forEach((token, index) => {
    if (!DIVIDERS.has(token.kind)) return;
    const [home, before] = [frame, tokens.slice(first, index)];
    if (frame.kind === 'assertion' && token.kind !== '}') returnTo(frame.outer, token.start);
    const kind = kindOpened(token, before);
    if (kind === 'thread') returnTo(within(frame, 'cobegin'), start);
    const braced = token.kind === '}' && frame.kind !== 'cobegin' && frame.kind !== 'file';
    const closes = token.kind === 'coend' ? within(frame, 'cobegin') : braced ? frame : undefined;
    const opens = kind && { kind, outer: frame, start: token.start, end: length };
    returnTo(closes?.outer, token.end);
    if (opens) frames.push((frame = opens));
    phrases.push({ start, end: token.start, frame: home, tokens: before, opens, closes });
    [start, first] = [token.end, index + 1];
  });
  phrases.push({ start, end: length, frame, tokens: tokens.slice(first) });
  return { frames, phrases, names: namesIn(phrases) };
}

/** The index of the phrase that a cursor is in. */
export function phraseIndexAt({ phrases }: Sketch, offset: number): number {
  return firstEndingAfter(phrases, offset - 1);
}
