// Where the fewest `flush;` statements go that keep some writes from being overtaken by a racy read.
import type { Operation } from '../program/program.js';
import { Paths } from '../proof/discipline.js';
import { Footprints } from '../proof/footprints.js';
import { applyEdits, offsetBefore, type Edit } from '../source/edits.js';
import { insertAfter, insertBefore } from '../source/layout.js';
import { enclosing, is, isSimple, spanOf } from '../syntax/nodes.js';
import { compiled, type Subject } from './analysis.js';
import type { Effort } from './effort.js';

/** A place for a flush, as the edit that puts one there. */
export type Position = Edit;

function positionsIn({ source: { unit } }: Subject): Position[] {
  const blocks = unit.nodes
    .filter((node) => is(node, 'Block'))
    .filter((it) => enclosing(it, 'Thread') && !enclosing(it, 'Atomic'));
  return blocks
    .flatMap((block) => {
      const statements = block.items.filter(
        (it) => isSimple(it) || ['Labelled', 'Atomic', 'If', 'While'].includes(it.$type),
      );
      const starts = is(block.$container, 'Thread') ? [] : statements.slice(0, 1);
      return [
        ...starts.map((it) => insertBefore(unit.lines, spanOf(it).start, 'flush;')),
        ...statements.map((it) => insertAfter(unit.lines, spanOf(it), 'flush;')),
      ];
    })
    .sort((a, b) => a.span.start - b.span.start);
}

export class FlushPlanner {
  readonly footprints: Footprints;
  /** Those that no other position makes needless. Some smallest set of flushes is among them. */
  readonly useful: readonly Position[];
  /** Those that `shared` asks for, race or no race. They are taken to be there. */
  readonly obligatory: readonly Position[];
  /** By operation: the positions on the way out of it, and whether the buffer is drained there anyway. */
  private readonly arcs: readonly { readonly positions: readonly Position[]; drained: boolean }[];

  constructor(
    subject: Subject,
    private readonly effort: Effort,
  ) {
    const { program, text } = subject.source.unit;
    this.footprints = new Footprints(program);
    // Lowering knows which ways pass a flush, so one is put in every position and the result is read.
    const all = positionsIn(subject);
    const flushed = compiled(applyEdits(text, all), subject.options, effort).source.unit.program;
    const added = flushed.flushes.filter(({ start, end }) => offsetBefore(all, start) === offsetBefore(all, end));
    const positionOf = new Map(added.sort((a, b) => a.start - b.start).map((flush, i) => [flush, all[i]]));
    this.arcs = flushed.operations.map(({ kind, to: [{ flushes }] }) => ({
      positions: flushes.flatMap((flush) => positionOf.get(flush) ?? []),
      drained:
        kind === 'atomic' || kind === 'fork' || kind === 'join' || flushes.some((flush) => !positionOf.has(flush)),
    }));
    const paths = new Paths(this.footprints);
    const shared = program.operations.filter(
      (it) =>
        it.kind === 'plain' &&
        it.thread.parent &&
        it.writes.some(({ cell }) => cell.shared) &&
        !paths.flushComesNext(it),
    );
    this.obligatory = [...new Set(shared.map(({ id }) => this.arcs[id].positions[0]))];
    for (const arc of this.arcs) arc.drained ||= arc.positions.some((it) => this.obligatory.includes(it));

    const useful = new Set(all);
    for (const position of all) {
      const sources = program.operations.filter(({ id }) => this.arcs[id].positions.includes(position));
      const path = this.exposure(sources, []);
      if (!path || path.some((it) => it !== position && useful.has(it) && !this.exposure(sources, [it])))
        useful.delete(position);
    }
    this.useful = [...useful];
  }

  covers(flushes: readonly Position[], writes: readonly Operation[]): boolean {
    return !this.exposure(writes, flushes);
  }

  /** A smallest set that covers the writes. Each flush stands right after a write if it can. */
  fewest(writes: readonly Operation[]): Position[] {
    const threads = [...new Set(writes.map(({ thread }) => thread.span.start))];
    return threads.flatMap((start) => {
      const own = writes.filter(({ thread }) => thread.span.start === start);
      let flushes: Position[] | undefined;
      for (let count = 0; !flushes; count++) flushes = this.cover(own, [], count);
      const afterWrites = own.flatMap(({ id }) => this.arcs[id].positions.slice(0, 1));
      for (const [i, flush] of flushes.entries()) {
        flushes[i] = afterWrites.find((it) => this.covers(flushes.with(i, it), own)) ?? flush;
      }
      return flushes;
    });
  }

  private cover(writes: readonly Operation[], chosen: Position[], more: number): Position[] | undefined {
    const path = this.exposure(writes, chosen);
    if (!path) return chosen;
    for (const position of more === 0 ? [] : path.filter((it) => this.useful.includes(it))) {
      const flushes = this.cover(writes, [...chosen, position], more - 1);
      if (flushes) return flushes;
    }
    return undefined;
  }

  /** The positions on a shortest way from one of the writes to a racy read that passes none of the flushes. */
  private exposure(writes: readonly Operation[], flushes: readonly Position[]): Position[] | undefined {
    const ways = new Map(writes.map((write): [Operation, Position[]] => [write, []]));
    for (const [operation, way] of ways) {
      this.effort.spend(5);
      const { positions, drained } = this.arcs[operation.id];
      if (drained || positions.some((it) => flushes.includes(it))) continue;
      const longer = [...way, ...positions];
      for (const next of operation.to[0].point.outgoing) {
        if (next.kind !== 'atomic' && this.footprints.racyRead(next)) return longer;
        if (!ways.has(next)) ways.set(next, longer);
      }
    }
    return undefined;
  }
}
