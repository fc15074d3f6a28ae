import { Exhausted } from './bounds.js';
import type { State } from './control.js';

const MOST_BYTES = 128 * 2 ** 20;

function grown(array: Int32Array, length: number): Int32Array {
  const larger = new Int32Array(length);
  larger.set(array);
  return larger;
}

/** States in the order in which they were found, each packed into about a byte a slot, with where it came from. */
export class StateSet {
  size = 0;
  private bytes = new Uint8Array(4096);
  /** State `i` lies from `offsets[i]` to `offsets[i + 1]`. */
  private offsets: Int32Array = new Int32Array(129);
  private parents: Int32Array = new Int32Array(128);
  private hashes: Int32Array = new Int32Array(128);
  /** Open addressing; holds one more than a state's index. */
  private table = new Int32Array(256);

  /** Whether the state is new. */
  add(state: State, parent: number): boolean {
    const start = this.offsets[this.size];
    this.reserve(start + 5 * state.length);
    const { bytes, table, offsets } = this;
    let end = start;
    let hash = 0;
    for (let i = 0; i < state.length; i++) {
      let rest = (state[i] << 1) ^ (state[i] >> 31);
      hash = Math.imul(hash ^ rest, 0x2c1b3c6d) + 1;
      hash ^= hash >>> 15;
      for (; rest > 127; rest >>>= 7) bytes[end++] = (rest & 127) | 128;
      bytes[end++] = rest;
    }
    let slot = hash & (table.length - 1);
    for (; table[slot] !== 0; slot = (slot + 1) & (table.length - 1)) {
      const other = table[slot] - 1;
      if (this.hashes[other] !== hash || offsets[other + 1] - offsets[other] !== end - start) continue;
      let at = start;
      for (let there = offsets[other]; at < end && bytes[at] === bytes[there]; there++) at++;
      if (at === end) return false;
    }
    this.parents[this.size] = parent;
    this.hashes[this.size] = hash;
    table[slot] = ++this.size;
    offsets[this.size] = end;
    if (this.size === this.parents.length) this.grow();
    return true;
  }

  get(index: number): State {
    const { bytes } = this;
    const state: State = [];
    for (let at = this.offsets[index], end = this.offsets[index + 1]; at < end;) {
      let packed = 0;
      let shift = 0;
      for (; bytes[at] > 127; shift += 7) packed |= (bytes[at++] & 127) << shift;
      packed |= bytes[at++] << shift;
      state.push((packed >>> 1) ^ -(packed & 1));
    }
    return state;
  }

  /** The states from an initial one to this one. */
  pathTo(index: number): State[] {
    const path: State[] = [];
    for (let at = index; at >= 0; at = this.parents[at]) path.push(this.get(at));
    return path.reverse();
  }

  private reserve(length: number): void {
    if (length <= this.bytes.length) return;
    if (length > MOST_BYTES) throw new Exhausted('memory');
    const larger = new Uint8Array(Math.min(MOST_BYTES, Math.max(length, 2 * this.bytes.length)));
    larger.set(this.bytes);
    this.bytes = larger;
  }

  private grow(): void {
    const capacity = 2 * this.size;
    this.offsets = grown(this.offsets, capacity + 1);
    this.parents = grown(this.parents, capacity);
    this.hashes = grown(this.hashes, capacity);
    const table = (this.table = new Int32Array(2 * capacity));
    for (let index = 0; index < this.size; index++) {
      let slot = this.hashes[index] & (table.length - 1);
      while (table[slot] !== 0) slot = (slot + 1) & (table.length - 1);
      table[slot] = index + 1;
    }
  }
}
