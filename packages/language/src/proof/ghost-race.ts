import type { Cell } from '../program/program.js';
import { enforce } from '../source/limits.js';
import { agree, ordersOf } from './commutation.js';
import { inOrder, shareConflict } from './footprints.js';
import type { Claim, GhostRace, Obligations } from './obligation.js';
import type { Outline } from './outline.js';

export function ghostCellsOf({ operation, other }: GhostRace): Cell[] {
  return [...new Set([...operation.ghostWrites, ...other.ghostWrites].map(({ cell }) => cell))];
}

/** The order of two operations can matter to ghost state only if one writes what the other's ghost update uses. */
export function ghostRaceObligations({ program, footprints }: Outline, every: boolean): Obligations<GhostRace> {
  const pairs = new Map<number, GhostRace>();
  for (const a of program.target === 'sc' ? [] : program.operations) {
    if (a.ghostWrites.length === 0) continue;
    const used = footprints.currentCells(a.ghostWrites.flatMap(({ cell, value }) => [cell.current, value]));
    const lists = every ? [program.operations] : used.map((cell) => footprints.writers(cell));
    for (const b of inOrder(lists.flatMap((list) => footprints.concurrentWith(a, list)))) {
      if (shareConflict(a, b)) continue;
      const [operation, other] = inOrder([a, b]);
      pairs.set(operation.id * program.operations.length + other.id, { rule: 'ghost-race', operation, other });
    }
    enforce('obligations', pairs.size, a.span);
  }
  return { listed: [...pairs.values()], framed: 0 };
}

/** Operations that are both ready overlap, so that needs no hypothesis of its own. */
export function ghostRaceClaim(outline: Outline, obligation: GhostRace): Claim {
  const orders = ordersOf(outline, obligation.operation, obligation.other);
  const { facts, background, goal: commute, views } = orders.concrete;
  return { facts: [...facts, commute], background, goal: agree(orders, ghostCellsOf(obligation)), views };
}
