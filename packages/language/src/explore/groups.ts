// Which operations can bear on each other on CCM.
//
// Shared cells fall into groups: all that one operation's dependent part reads and writes lie in one. An update acts on
// each group separately, so (E2) holds if it holds in each. Ordering two operations that have no group in common
// changes no view that matters and makes no update commute, so the search never does it for its own sake.
import { Futures, maskOf } from './futures.js';
import { mapped } from './packed.js';
import type { Step, Steps, Store } from './steps.js';

export interface Reach {
  /** The groups and conflict variables that it touches as an event, as bits. With none it is no event. */
  readonly touches: bigint;
  /** The groups that it reads from its view. */
  readonly reads: bigint;
  /** The groups whose events it may come after by choice. */
  readonly open: bigint;
  readonly conflicts: bigint;
  /** The groups that it touches in which it depends on the state whether updates commute. */
  readonly intricate: readonly number[];
  /** The group of its dependent part, or -1. */
  readonly home: number;
  /** What others must have done before it runs, and what it does for others: the above and edges. */
  readonly wants: bigint;
  readonly gives: bigint;
}

function dependentSlots({ strong, stores }: Step): number[] {
  return [...strong, ...stores.filter((it) => it.shared && it.dependent).map(({ slot }) => slot)];
}

/** The shared cells that a step uses other than by adding to them what does not depend on the current state. */
function nonAdditiveSlots(steps: Steps, step: Step): number[] {
  const adds = ({ shared, write: { cell, value } }: Store): boolean =>
    shared &&
    value.kind === 'add' &&
    value.args.includes(cell.current) &&
    value.args.filter((arg) => steps.readsShared(arg)).length === 1;
  const isAdditive =
    !steps.readsShared(step.operation.condition) && step.stores.every((it) => !it.dependent || adds(it));
  const fixed = step.stores.filter((it) => it.shared && !it.dependent).map(({ slot }) => slot);
  return isAdditive ? fixed : [...fixed, ...dependentSlots(step)];
}

export class Groups {
  /** By operation. */
  readonly reach: readonly Reach[];
  readonly laterReads: Futures;
  readonly laterWants: Futures;
  readonly laterGives: Futures;
  /** A group is named by one of its cells. */
  private readonly leader: number[];
  private readonly members = new Map<number, number[]>();

  constructor(steps: Steps) {
    const { program, all } = steps;
    this.leader = program.cells.map(({ id }) => id);
    const parts = all.map(dependentSlots);
    for (const part of parts) for (const slot of part) this.leader[this.groupOf(slot)] = this.groupOf(part[0]);
    for (const slot of new Set(parts.flat())) {
      const group = this.groupOf(slot);
      if (!this.members.get(group)?.push(slot)) this.members.set(group, [slot]);
    }
    if (this.members.size > 0) {
      // Additions commute from every state, and the main thread is ordered with everything.
      const used = all.flatMap((step) => (step.operation.thread.parent ? nonAdditiveSlots(steps, step) : []));
      const delicate = new Set(used.map((slot) => this.groupOf(slot)));
      for (const group of this.members.keys()) if (!delicate.has(group)) this.members.delete(group);
    }
    const names = [...new Set(program.operations.flatMap((it) => it.conflicts))];
    const firstConflict = program.cells.length + program.edges.length;
    this.reach = mapped(all, ({ operation, weak, strong, written }): Reach => {
      const groups = [...new Set([...strong, ...written].map((slot) => this.groupOf(slot)))];
      const intricate = groups.filter((group) => this.members.has(group));
      const conflicts = maskOf(operation.conflicts.map((name) => firstConflict + names.indexOf(name)));
      const touches = maskOf(groups) | conflicts;
      const reads = maskOf(weak.map((slot) => this.groupOf(slot)));
      const open = reads | maskOf(intricate);
      const [edgesIn, edgesOut] = [operation.edgesIn, operation.edgesOut].map((edges) =>
        maskOf(edges.map(({ id }) => program.cells.length + id)),
      );
      const home = strong.length > 0 ? this.groupOf(strong[0]) : -1;
      const [wants, gives] = [touches | open | edgesIn, touches | edgesOut];
      return { touches, reads, open, conflicts, intricate, home, wants, gives };
    });
    this.laterReads = new Futures(program, ({ id }) => this.reach[id].reads);
    this.laterWants = new Futures(program, ({ id }) => this.reach[id].wants);
    this.laterGives = new Futures(program, ({ id }) => this.reach[id].gives);
  }

  of(step: Step): Reach {
    return this.reach[step.operation.id];
  }

  /** Whether two events touch a common group or conflict variable. */
  meet(a: Step, b: Step): boolean {
    return (this.of(a).touches & this.of(b).touches) !== 0n;
  }

  /** The cells of an intricate group. */
  slotsOf(group: number): readonly number[] {
    return this.members.get(group)!;
  }

  private groupOf(slot: number): number {
    const { leader } = this;
    while (leader[slot] !== slot) slot = leader[slot] = leader[leader[slot]];
    return slot;
  }
}
