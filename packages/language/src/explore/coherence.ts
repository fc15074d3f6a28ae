// (E2) for one more event: from every prefix that holds its past, it is defined and commutes with what can come next.
import { Exhausted, type Meter } from './bounds.js';
import { applyEffect, frameOf, type Effect } from './effects.js';
import type { Groups } from './groups.js';
import { holds, inCausalOrder, union, type Clock, type Event, type Window } from './window.js';

/** Two fixed writes of different values to one cell commute from no state. */
function clash(a: Effect, b: Effect): boolean {
  return a.slots.some((slot, i) => {
    const j = b.slots.indexOf(slot);
    return j >= 0 && b.values[j] !== a.values[i];
  });
}

export class Coherence {
  constructor(
    private readonly groups: Groups,
    private readonly meter: Meter,
  ) {}

  /** The least past, from `past` on, that holds every event which an effect cannot be unordered with. */
  forcedPast(window: Window, effect: Effect, past: Clock): Clock {
    const { conflicts } = this.groups.of(effect.step);
    for (const event of window.events) {
      if (holds(past, event)) continue;
      const named = conflicts !== 0n && (conflicts & this.groups.of(event.effect.step).conflicts) !== 0n;
      if (named || clash(effect, event.effect)) past = union(past, event.clock);
    }
    return past;
  }

  /** Decides what `forcedPast` cannot: whether updates that depend on the state commute. */
  allows(window: Window, effect: Effect, past: Clock): boolean {
    return this.groups.of(effect.step).intricate.every((group) => this.allowsIn(group, window, effect, past));
  }

  private allowsIn(group: number, window: Window, effect: Effect, past: Clock): boolean {
    const slots = this.groups.slotsOf(group);
    const after = (applied: Effect, state: readonly number[]): number[] | undefined => {
      if (this.groups.of(applied.step).home === group && !applied.dependent!.defined(frameOf(state))) return undefined;
      const next = state.slice();
      applyEffect(applied, next);
      return next;
    };
    const events = inCausalOrder(
      window.events.filter((it) => this.groups.of(it.effect.step).intricate.includes(group)),
    );
    const unordered = events.filter((event) => !holds(past, event));
    if (unordered.length === 0) return true;

    // Each prefix is reached once, by adding its events in the order of the list.
    const visit = (state: readonly number[], rest: readonly Event[], from: number): boolean => {
      this.meter.work += rest.length / 8;
      if (this.meter.spent) throw new Exhausted('states');
      const first = after(effect, state);
      if (!first) return false;
      return rest.every((other, i) => {
        if (rest.some((earlier) => earlier !== other && holds(other.clock, earlier))) return true;
        const next = after(other.effect, state)!;
        const [one, two] = [after(effect, next), after(other.effect, first)];
        if (!one || !two || slots.some((slot) => one[slot] !== two[slot])) return false;
        return i < from || visit(next, rest.toSpliced(i, 1), i);
      });
    };
    const view = window.base.slice();
    for (const event of events) if (holds(past, event)) applyEffect(event.effect, view);
    return visit(view, unordered, 0);
  }
}
