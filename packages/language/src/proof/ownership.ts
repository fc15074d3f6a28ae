import { isWithin } from '../program/order.js';
import type { Obligations, Ownership, Verdict } from './obligation.js';
import type { Outline } from './outline.js';

/** The main thread may write anything: nothing runs beside it. */
export function ownershipObligations({ program }: Outline): Obligations<Ownership> {
  const listed = program.operations.flatMap((operation) =>
    [...operation.writes, ...operation.ghostWrites]
      .filter(({ cell }) => cell.owner && operation.thread.parent)
      .map(({ cell }): Ownership => ({ rule: 'not-owner', operation, cell })),
  );
  return { listed, framed: 0 };
}

export function ownershipVerdict(obligation: Ownership): Verdict {
  const { operation, cell } = obligation;
  return isWithin(operation.thread, cell.owner!) ? { obligation, status: 'proved' } : { obligation, status: 'failed' };
}
