// What each name means, by the sketch. This serves the requests that an editor sends all the time: hovers, colours and
// highlights. Those that move or change anything use Langium's links, and a test keeps the two in agreement.
import { groupBy } from '../../source/memo.js';
import type { Token } from '../../syntax/tokens.js';
import { isValue, type Name, type NameKind } from './sketch-names.js';
import { within, type Phrase, type Sketch } from './sketch.js';

/** The index of the first token from an index on, in a direction, that is outside square brackets. */
function pastIndices(tokens: readonly Token[], from: number, step: 1 | -1): number {
  const [open, close] = step === 1 ? '[]' : '][';
  let i = from;
  for (let depth = 0; tokens[i] && (depth > 0 || tokens[i].kind === open); i += step) {
    depth += Number(tokens[i].kind === open) - Number(tokens[i].kind === close);
  }
  return i;
}

function kindWanted(tokens: readonly Token[], index: number): NameKind | 'value' {
  const before = (distance: number): string => tokens[index - distance]?.kind ?? '';
  if (tokens[pastIndices(tokens, index + 1, 1)]?.kind === '.' || before(1) === 'by') return 'thread';
  if (before(1) === '(' && ['at', 'done'].includes(before(2))) return 'label';
  if (['exclusive', 'edge'].includes(tokens[0].kind) && [tokens[0].kind, ',', '->'].includes(before(1))) return 'label';
  let distance = 1;
  while (before(distance) === ',' && before(distance + 1) === 'ID') distance += 2;
  return before(distance) === 'conflict' ? 'conflict' : 'value';
}

export class Uses {
  private readonly byText: Map<string, Name[]>;

  constructor({ names }: Sketch) {
    this.byText = groupBy(names, ({ token }) => [token.text]);
  }

  /** The declaration of the token at an index of a phrase. */
  nameOf({ tokens, frame }: Phrase, index: number): Name | undefined {
    const token = tokens[index];
    const namesakes = (token?.kind === 'ID' && this.byText.get(token.text)) || [];
    if (namesakes.length === 0) return undefined;
    const declared = namesakes.find((name) => name.token === token);
    if (declared) return declared;
    const wanted = kindWanted(tokens, index);
    const fitting = namesakes.filter((name) => (wanted === 'value' ? isValue(name) : name.kind === wanted));
    if (tokens[index - 1]?.kind === '.') {
      const holder = this.byText.get(tokens[pastIndices(tokens, index - 2, -1)]?.text) ?? [];
      const home = (name: Name): unknown => (name.kind === 'thread' ? within(name.body?.outer, 'thread') : name.scope);
      return fitting.find((name) => holder.some(({ kind, body }) => kind === 'thread' && body === home(name)));
    }
    if (wanted === 'thread') return fitting.find(({ body }) => body?.outer === within(frame, 'cobegin')) ?? fitting[0];
    const visible = fitting.filter(({ scope }) => scope.start <= token.start && token.start <= scope.end);
    return visible.sort((a, b) => b.scope.start - a.scope.start)[0];
  }
}

/** Whether the name at an index stands on the left of `:=`. */
export function isWritten({ tokens }: Phrase, index: number): boolean {
  let i = pastIndices(tokens, index + 1, 1);
  while (tokens[i]?.kind === ',' || tokens[i]?.kind === '.') i = pastIndices(tokens, i + 2, 1);
  return tokens[i]?.kind === ':=';
}
