import type { Claim, InRange, Obligations } from './obligation.js';
import type { Outline } from './outline.js';

export function rangeObligations({ program }: Outline): Obligations<InRange> {
  const listed = program.operations.flatMap((operation) =>
    operation.requirements.map((requirement): InRange => ({ rule: 'out-of-range', operation, requirement })),
  );
  return { listed, framed: 0 };
}

/** The guard and the `assume`s are not hypotheses: a requirement has those that come before it as premises. */
export function rangeClaim(outline: Outline, { operation, requirement }: InRange): Claim {
  const { before, own, views } = outline.step(operation, 'first');
  return { ...before, goal: own(requirement.holds), views };
}
