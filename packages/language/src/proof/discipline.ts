// The discipline that gives CCM on TSO: the hardware must order every write that races.
import type { Cell, Operation, Thread } from '../program/program.js';
import { groupBy, memo } from '../source/memo.js';
import type { Span } from '../source/span.js';
import type { Footprints } from './footprints.js';
import type { Discipline, Obligations, Verdict } from './obligation.js';
import type { Outline } from './outline.js';
import type { Prover } from './prover.js';

/** Only a plain operation can be in breach, and the main thread has nothing to race with. */
function isSubject({ kind, thread, writes, conflicts }: Operation): boolean {
  return kind === 'plain' && thread.parent !== undefined && writes.length + conflicts.length > 0;
}

export function disciplineObligations({ program }: Outline): Obligations<Discipline> {
  const subjects = program.target === 'tso' ? program.operations.filter(isSubject) : [];
  return { listed: subjects.map((operation) => ({ rule: 'discipline', operation })), framed: 0 };
}

function drains({ kind }: Operation): boolean {
  return kind === 'atomic' || kind === 'fork' || kind === 'join';
}

/** The paths of a program, with some of its flushes taken away. */
export class Paths {
  constructor(
    private readonly footprints: Footprints,
    private readonly absent: ReadonlySet<Span> = new Set(),
  ) {}

  private flushed({ to: [arc] }: Operation): boolean {
    return arc.flushes.some((flush) => !this.absent.has(flush));
  }

  /** For each operation of a thread, the nearest racy read that it can reach with its write still in the buffer. */
  private readonly exposed = memo((thread: Thread): Map<Operation, Operation> => {
    const readers = thread.operations.filter((it) => !drains(it) && this.footprints.racyRead(it));
    const reaches = new Map(readers.map((reader) => [reader, reader]));
    for (const [operation, reader] of reaches) {
      for (const earlier of operation.from[0].incoming) {
        if (!drains(earlier) && !this.flushed(earlier) && !reaches.has(earlier)) reaches.set(earlier, reader);
      }
    }
    return reaches;
  });

  /** The racy read that an operation's write could be overtaken by: the operation itself if it has one. */
  reader(operation: Operation): Operation | undefined {
    return this.exposed(operation.thread).get(operation);
  }

  /** A silent step is only there for the proof, so it does not come between. */
  flushComesNext(operation: Operation): boolean {
    const [next] = operation.to[0].point.outgoing;
    return this.flushed(operation) || (next?.kind === 'silent' && this.flushComesNext(next));
  }
}

function sharedCell({ writes }: Operation): Cell | undefined {
  return writes.find(({ cell }) => cell.shared)?.cell;
}

export async function disciplineVerdict(prover: Prover, paths: Paths, obligation: Discipline): Promise<Verdict> {
  const { operation } = obligation;
  const reader = paths.reader(operation);
  const shared = sharedCell(operation);
  if (shared && (reader === operation || !paths.flushComesNext(operation))) {
    return { obligation, status: 'failed', breach: { shared, reader: reader === operation ? reader : undefined } };
  }
  const race = reader && (await prover.rival(operation));
  if (!race) return { obligation, status: 'proved' };
  if (race.reason) return { obligation, status: 'undecided', reason: race.reason };
  return { obligation, status: 'failed', breach: { rival: race.rival, reader } };
}

/** Asks of any set of flushes whether the program could do without them. */
export class Flushes {
  private readonly threadsOf: Map<Span, Thread[]>;

  constructor(private readonly prover: Prover) {
    const { threads } = prover.outline.program;
    // The arcs of a fork belong to the threads that it starts, whose buffers are empty anyway.
    this.threadsOf = groupBy(threads, ({ operations }) =>
      operations.flatMap(({ to }) => to.flatMap(({ flushes }) => flushes)),
    );
  }

  /** Whether, with `absent` gone already, a write would be in breach for want of this flush too. */
  async needed(flush: Span, absent: ReadonlySet<Span> = new Set()): Promise<boolean> {
    const { footprints } = this.prover.outline;
    const [before, after] = [new Paths(footprints, absent), new Paths(footprints, new Set(absent).add(flush))];
    await this.prover.pace();
    for (const operation of (this.threadsOf.get(flush) ?? []).flatMap(({ operations }) =>
      operations.filter(isSubject),
    )) {
      if (sharedCell(operation) && before.flushComesNext(operation) && !after.flushComesNext(operation)) return true;
      if (!before.reader(operation) && after.reader(operation) && (await this.prover.rival(operation))) return true;
    }
    return false;
  }
}
