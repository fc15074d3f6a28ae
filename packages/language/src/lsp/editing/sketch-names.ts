import type { Span } from '../../source/span.js';
import type { Token } from '../../syntax/tokens.js';
import type { Frame, Phrase } from './sketch.js';

export type NameKind = 'variable' | 'constant' | 'definition' | 'parameter' | 'index' | 'thread' | 'label' | 'conflict';

/** A declaration as its tokens show it. */
export interface Name {
  readonly kind: NameKind;
  readonly token: Token;
  /** The declaration, up to its semicolon or its block. */
  readonly head: Span;
  /** Where it can be used without a thread's name before it. */
  readonly scope: Span;
  /** The block that a thread or a labelled statement opens. */
  readonly body?: Frame;
  /** Whether it takes an index or arguments. */
  readonly brackets?: '[]' | '()';
  /** A ghost variable, or a definition that reads ghost state. */
  ghost: boolean;
}

const DECLARERS = new Map<string, NameKind>([
  ['var', 'variable'],
  ['const', 'constant'],
  ['def', 'definition'],
  ['thread', 'thread'],
  ['forall', 'index'],
  ['exists', 'index'],
  ['sum', 'index'],
]);

const EVERYWHERE: Span = { start: 0, end: Infinity };

/** A quantifier reaches to the bracket that closes round it. */
function reach(phrase: Phrase, from: number): number {
  let depth = 0;
  for (let i = from; i < phrase.tokens.length; i++) {
    const { kind, start } = phrase.tokens[i];
    if (kind === '(' || kind === '[') depth++;
    if ((kind === ')' || kind === ']') && --depth < 0) return start;
  }
  return phrase.end;
}

/** A quick test that spares most names the full one. */
function mayDeclare(tokens: readonly Token[], index: number): boolean {
  const before = index > 0 ? tokens[index - 1].kind : '';
  return DECLARERS.has(before) || before === '[' || tokens.at(index + 1)?.kind === ':';
}

function nameAt(phrase: Phrase, index: number): Name | undefined {
  const { tokens, frame, opens } = phrase;
  const near = (distance: number): string => tokens[index + distance]?.kind ?? '';
  const token = tokens[index];
  const end = tokens.at(-1)!.end;
  const common = { token, ghost: false, head: { start: token.start, end } };
  const kind = DECLARERS.get(near(-1));
  if (kind === 'index') {
    const head = {
      start: token.start,
      end: tokens[tokens.findIndex((it, i) => i > index && it.kind === ':') - 1]?.end ?? end,
    };
    return { ...common, kind, head, scope: { start: token.end, end: reach(phrase, index) } };
  }
  if (kind) {
    const modifier = kind === 'variable' && ['ghost', 'shared', 'conflict'].includes(near(-2)) ? near(-2) : '';
    const head = { start: tokens[index - (modifier ? 2 : 1)].start, end };
    const brackets = near(1) === '[' ? '[]' : near(1) === '(' && near(2) !== ')' ? '()' : undefined;
    if (modifier === 'conflict') return { ...common, kind: modifier, head, scope: EVERYWHERE };
    if (kind === 'thread') return { ...common, kind, head, brackets, scope: EVERYWHERE, body: opens };
    return { ...common, kind, head, brackets, scope: frame, ghost: modifier === 'ghost' };
  }
  if (near(-1) === '[' && near(-3) === 'thread') {
    const head = { start: token.start, end: tokens.at(-2)!.end };
    return { ...common, kind: 'index', head, scope: opens ?? phrase };
  }
  if (near(1) !== ':' || frame.kind === 'assertion') return undefined;
  if (index === 0) return { ...common, kind: 'label', scope: EVERYWHERE, body: opens };
  if (tokens[0].kind !== 'def' || !['(', ','].includes(near(-1))) return undefined;
  const next = tokens.find((it, i) => i > index && it.kind === ',');
  const head = { start: token.start, end: Math.min(reach(phrase, index), next?.start ?? end) };
  return { ...common, kind: 'parameter', head, scope: phrase };
}

/** A definition is ghost if its body names anything that is. */
function markGhostDefinitions(names: readonly Name[], bodies: ReadonlyMap<Name, readonly Token[]>): void {
  const users = new Map<string, Name[]>();
  for (const [definition, tokens] of bodies) {
    const bound = new Set(tokens.filter((_, i) => [':', 'in'].includes(tokens[i + 1]?.kind)).map((it) => it.text));
    for (const { kind, text } of tokens) {
      const key = kind === 'ID' ? text : `${kind}(`;
      if (!users.has(key)) users.set(key, []);
      if (!bound.has(text)) users.get(key)!.push(definition);
    }
  }
  const ghosts = new Set(['at(', 'done(', 'seen(', ...names.filter((it) => it.ghost).map((it) => it.token.text)]);
  for (const ghost of ghosts) {
    for (const definition of users.get(ghost) ?? []) {
      definition.ghost = true;
      ghosts.add(definition.token.text);
    }
  }
}

/** More tokens than any statement within the limits has. */
const LONGEST_PHRASE = 20_000;

/** In source order. */
export function namesIn(phrases: readonly Phrase[]): Name[] {
  const names: Name[] = [];
  const bodies = new Map<Name, readonly Token[]>();
  for (const phrase of phrases) {
    if (phrase.tokens.length > LONGEST_PHRASE) continue;
    phrase.tokens.forEach((token, index) => {
      const name = token.kind === 'ID' && mayDeclare(phrase.tokens, index) ? nameAt(phrase, index) : undefined;
      if (name) names.push(name);
      if (name?.kind === 'definition') bodies.set(name, phrase.tokens.slice(index + 1));
    });
  }
  markGhostDefinitions(names, bodies);
  return names;
}

export function isValue({ scope }: Name): boolean {
  return scope !== EVERYWHERE;
}

/** The values that can be named at an offset; of two with one name, the inner. */
export function valuesAt(names: readonly Name[], offset: number): Name[] {
  const visible = names
    .filter(isValue)
    .filter(({ scope }) => scope.start <= offset && offset <= scope.end)
    .sort((a, b) => a.scope.start - b.scope.start);
  return [...new Map(visible.map((name) => [name.token.text, name])).values()];
}
