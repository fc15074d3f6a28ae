// An inferred proof, shown where it would be written.
import type { Evidence } from '../../draw/evidence.js';
import type { Detail } from '../../draw/view.js';
import type { Span } from '../../source/span.js';
import { is, spanOf } from '../../syntax/nodes.js';
import { firstEndingAfter } from '../../syntax/search.js';
import { scan } from '../../syntax/tokens.js';
import type { Hint } from './channel.js';

/** An assertion goes after the token before its point, which is at the end of a line and so moves no code. */
export function inferredHints({ inferred, lines }: Evidence): Hint[] {
  if (!inferred) return [];
  const { tokens } = scan(lines.text);
  const assertions = inferred.assertions.map(({ kind, offset, text }): Hint => {
    const before = tokens[firstEndingAfter(tokens, offset) - 1];
    return { kind, offset: before?.end ?? offset, text: kind === 'assertion' ? `{ ${text} }` : `invariant ${text};` };
  });
  return [...inferred.ghostCode.map(({ offset, text }): Hint => ({ kind: 'ghost', offset, text })), ...assertions];
}

/** On `infer;`: what belongs to no one statement. */
export function inferenceDetail({ inferred, proof }: Evidence, holds: (span: Span) => boolean): Detail | undefined {
  const span = proof.subject.model.items
    .filter((item) => is(item, 'Infer'))
    .map(spanOf)
    .find(holds);
  if (!span || !inferred) return undefined;
  const invariants = inferred.assertions.filter(({ kind }) => kind === 'invariant');
  const points = inferred.assertions.length - invariants.length;
  const code = [...inferred.declarations, ...invariants.map(({ text }) => `invariant ${text};`)];
  const rest = points > 0 ? 'The assertions are shown as inlay hints.' : 'No further assertion was needed.';
  return { title: 'The inferred proof', span, facts: [...code.map((it) => ({ text: `\`${it}\`` })), { text: rest }] };
}
