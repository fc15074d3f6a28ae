import type { Term } from '../logic/term.js';
import type { Cell, Operation } from '../program/program.js';
import type { Goal, Knowledge } from './goals.js';
import type { Place } from './places.js';

/** Where a fact is written. Ghost code adds no point, edge or operation, so these numbers hold with it and without. */
export type Site =
  /** A point of the source, by the first of the points that a family makes of it. */
  | { readonly kind: 'point'; readonly id: number }
  | { readonly kind: 'edge'; readonly id: number }
  /** An invariant of the `cobegin` that has this fork. */
  | { readonly kind: 'cobegin'; readonly id: number }
  | { readonly kind: 'program'; readonly id: 0 };

export interface Claim {
  readonly place: Place;
  readonly term: Term;
}

/** One conjunct of an inferred assertion or invariant. */
export interface Fact {
  readonly site: Site;
  /** An expression of the language. */
  readonly text: string;
  /** What the text means at each place that the site stands for. */
  readonly claims: readonly Claim[];
}

export function keyOf({ kind, id }: Site): string {
  return `${kind} ${id}`;
}

/** One who knows an outline that works, and gives away as little of it as is asked for. */
export interface Adviser {
  /** Facts that the adviser's own reasoning rests on. */
  readonly axioms: readonly Fact[];
  /** What is stale in the outline that it knows. */
  stale(operation: Operation): ReadonlySet<Cell>;
  holds(goal: Goal, knowledge: Knowledge): Promise<boolean>;
  /** A true fact that rules out some counterexample of a goal that does not hold. */
  advise(goal: Goal, knowledge: Knowledge): Promise<Fact | undefined>;
  /** The same fact as an invariant, if it is one. */
  asInvariant(fact: Fact): Fact | undefined;
}
