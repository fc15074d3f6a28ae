// Routes links through the channels between the cells of the grid, so that none crosses a box or runs along another.
// Gutter `c` lies left of column `c`, and gap `r` above row `r`.
import type { Graph, Link, Node } from './graph.js';

/** Where a link meets the side of a node, and the lane in which it then runs up or down. */
export interface Port {
  readonly node: Node;
  readonly gutter: number;
  /** Its place among those of the same gutter and row. */
  readonly slot: number;
  readonly lane: number;
}

/** With no ports, a link runs straight down. */
export interface Route {
  readonly link: Link;
  /** The first carries the label. It is at the link's `from`, unless `reversed`. */
  readonly ports?: readonly [Port, Port];
  readonly reversed?: boolean;
  /** Between two gutters, the gap and the lane in it. */
  readonly crossing?: { readonly gap: number; readonly lane: number };
}

/** Gives stretches of channels the first lane in which they meet no other. */
export class Lanes {
  private readonly channels = new Map<number | string, [number, number][][]>();

  take(channel: number | string, a: number = 0, b: number = 0): number {
    const [low, high] = [Math.min(a, b), Math.max(a, b)];
    const lanes = this.channels.get(channel) ?? [];
    this.channels.set(channel, lanes);
    const free = lanes.findIndex((taken) => taken.every(([from, to]) => to < low || high < from));
    const lane = free >= 0 ? free : lanes.push([]) - 1;
    lanes[lane].push([low, high]);
    return lane;
  }

  count(channel: number | string): number {
    return this.channels.get(channel)?.length ?? 0;
  }
}

export class Routing {
  readonly routes: Route[];
  readonly gutters = new Lanes();
  readonly gaps = new Lanes();
  private readonly slots = new Lanes();

  constructor({ links }: Graph) {
    const length = ({ from, to }: Link): number => Math.abs(from.row - to.row);
    // Short links first, so that they get the inner lanes and nest inside the long ones.
    this.routes = links.toSorted((a, b) => length(a) - length(b)).map((link) => this.route(link));
  }

  slotsAt(gutter: number, row: number): number {
    return this.slots.count(`${gutter},${row}`);
  }

  private port(node: Node, gutter: number, lane: number): Port {
    return { node, gutter, lane, slot: this.slots.take(`${gutter},${node.row}`) };
  }

  private route(link: Link): Route {
    const { from, to } = link;
    if (link.kind === 'flow' && (to.row === from.row + 1 || (to.kind === 'bar' && to.thread !== from.thread)))
      return { link };
    const reversed = to.last < from.first;
    const [left, right] = reversed ? [to, from] : [from, to];
    const besideEachOther = left.last < right.first;
    // A jump within a thread runs on its left, and an edge within a thread on its right, where its label fits.
    const start = link.kind === 'flow' ? left.first : left.last + 1;
    const end = besideEachOther || link.kind === 'flow' ? right.first : right.last + 1;
    if (start === end) {
      const level = left.row === right.row && besideEachOther;
      const first = this.port(left, start, level ? 0 : this.gutters.take(start, left.row, right.row));
      return { link, reversed, ports: [first, level ? { ...first, node: right } : this.port(right, end, first.lane)] };
    }
    const gap = right.row > left.row ? right.row : right.row + 1;
    const ports = [
      this.port(left, start, this.gutters.take(start, left.row, gap - 0.5)),
      this.port(right, end, this.gutters.take(end, right.row, gap - 0.5)),
    ] as const;
    return { link, reversed, ports, crossing: { gap, lane: this.gaps.take(gap, start, end) } };
  }
}
