// The recent part of a CCM execution: the events that some thread may still do without, in their causal order.
// Older events are folded into the base state, which is what lets a loop come back to a state that it was in.
import type { State } from './control.js';
import { applyEffect, type Effect } from './effects.js';
import { mapped } from './packed.js';

/** A prefix of the window: how many of each thread's events it holds. Never changed once made. */
export type Clock = readonly number[];

export interface Event {
  readonly effect: Effect;
  readonly thread: number;
  /** Its causal past and itself. */
  readonly clock: Clock;
  /** Its index in the window that was read from a state, or -1 if it is newer. */
  readonly origin: number;
}

export interface Window {
  /** By cell; only the shared ones count. */
  readonly base: readonly number[];
  /** By thread, and within a thread oldest first. */
  readonly events: readonly Event[];
  /** The causal past of each thread and then of each edge. */
  readonly views: readonly Clock[];
}

export function holds(prefix: Clock, { thread, clock }: Event): boolean {
  return prefix[thread] >= clock[thread];
}

export function includes(outer: Clock, inner: Clock): boolean {
  for (let i = 0; i < outer.length; i++) if (inner[i] > outer[i]) return false;
  return true;
}

export function union(a: Clock, b: Clock): Clock {
  return includes(a, b) ? a : mapped(a, (count, i) => Math.max(count, b[i]));
}

function sizeOf(clock: Clock): number {
  let size = 0;
  for (const count of clock) size += count;
  return size;
}

export function inCausalOrder(events: readonly Event[]): readonly Event[] {
  return events.length < 2 ? events : events.toSorted((a, b) => sizeOf(a.clock) - sizeOf(b.clock));
}

/** Folds events into the base. Whatever comes before one of them and touches the same cells must be among them. */
export function retire({ base, events, views }: Window, retired: readonly Event[]): Window {
  const state = base.slice();
  for (const { effect } of inCausalOrder(retired)) applyEffect(effect, state);
  const renumber = (clock: Clock): Clock => {
    let result: number[] | undefined;
    for (const event of retired) if (holds(clock, event)) (result ??= clock.slice())[event.thread]--;
    return result ?? clock;
  };
  return {
    base: state,
    events: mapped(
      events.filter((it) => !retired.includes(it)),
      (it) => ({ effect: it.effect, thread: it.thread, clock: renumber(it.clock), origin: it.origin }),
    ),
    views: mapped(views, renumber),
  };
}

/** Keeps a window after the common part of a state. Clocks are mostly zeros, which are left out. */
export class WindowFormat {
  readonly nothing: Clock;

  constructor(
    private readonly offset: number,
    private readonly threads: number,
    private readonly views: number,
    private readonly shared: readonly number[],
    private readonly effects: readonly Effect[],
  ) {
    this.nothing = mapped(Array.from({ length: threads }), () => 0);
  }

  append(state: State, { base, events, views }: Window): void {
    // With no events, the base is the current state.
    if (events.length === 0) return;
    state.push(events.length);
    for (const { effect } of events) state.push(effect.id);
    for (const slot of this.shared) state.push(base[slot]);
    for (const { clock } of events) this.appendClock(state, clock);
    for (const clock of views) this.appendClock(state, clock);
  }

  read(state: State): Window {
    const base = state.slice(0, this.offset);
    let at = this.offset;
    const count = state[at++] ?? 0;
    const effects = mapped(state.slice(at, (at += count)), (id) => this.effects[id]);
    if (count > 0) for (const slot of this.shared) base[slot] = state[at++];
    const readClock = (): Clock => {
      const entries = count > 0 ? state[at++] : 0;
      if (entries === 0) return this.nothing;
      const clock = this.nothing.slice();
      for (let i = 0; i < entries; i++, at += 2) clock[state[at]] = state[at + 1];
      return clock;
    };
    const events = mapped(effects, (effect, origin) => {
      return { effect, thread: effect.step.operation.thread.id, clock: readClock(), origin };
    });
    const views: Clock[] = [];
    while (views.length < this.views) views.push(readClock());
    return { base, events, views };
  }

  private appendClock(state: State, clock: Clock): void {
    const entries = state.push(0) - 1;
    if (clock === this.nothing) return;
    for (let thread = 0; thread < this.threads; thread++) {
      if (clock[thread] === 0) continue;
      state.push(thread, clock[thread]);
      state[entries]++;
    }
  }
}
