import type { Program } from '../program/program.js';
import { listOf, plural } from '../source/words.js';

export interface SearchBounds {
  /** States that one search may visit. A very large or costly state counts as several. */
  readonly states: number;
  /** Steps in one execution of a program with a loop. */
  readonly steps: number;
  /** Writes that a thread in a loop may have made that are still in its buffer (TSO) or unseen by a thread (CCM). */
  readonly pending: number;
  /** An integer that could be anything is tried from `-values` to `values`. */
  readonly values: number;
}

export const DEFAULT_BOUNDS: SearchBounds = { states: 2_000_000, steps: 2_000, pending: 12, values: 2 };

/** A program with a loop may have no last state, and then takes all that it is given. */
export const DEFAULT_STATES_WITH_LOOPS = 150_000;

export function boundsFor(program: Program, given: Partial<SearchBounds> = {}): SearchBounds {
  const hasLoop = program.points.some(({ loopHead }) => loopHead);
  const states = given.states ?? (hasLoop ? DEFAULT_STATES_WITH_LOOPS : DEFAULT_BOUNDS.states);
  return { ...DEFAULT_BOUNDS, ...given, states };
}

/** Why a search left executions out: one of its bounds, the memory that it may take, or a store outside a type. */
export type Cut = keyof SearchBounds | 'memory' | 'range';

/** What a search has used, and what it has left out. */
export class Meter {
  readonly cuts = new Set<Cut>();
  /** In states. */
  work = 0;

  constructor(readonly bounds: SearchBounds) {}

  get spent(): boolean {
    return this.work > this.bounds.states;
  }
}

/** Ends a search from within a step. */
export class Exhausted extends Error {
  constructor(readonly cut: Cut) {
    super(`the search ran out of ${cut}`);
  }
}

export function describeCut(cut: Cut, bounds: SearchBounds): string {
  switch (cut) {
    case 'states':
      return `at most ${plural(bounds.states, 'state')}`;
    case 'steps':
      return `at most ${plural(bounds.steps, 'step')}`;
    case 'pending':
      return `at most ${plural(bounds.pending, 'pending write')} a thread`;
    case 'values':
      return 'only some values for `any` and for variables with no initial value';
    case 'memory':
      return 'only as many states and as large integers as fit in memory';
    case 'range':
      return 'nothing after a store outside its type';
  }
}

export function describeCuts(cuts: Iterable<Cut>, bounds: SearchBounds): string {
  return listOf([...new Set(cuts)].map((cut) => describeCut(cut, bounds)));
}
