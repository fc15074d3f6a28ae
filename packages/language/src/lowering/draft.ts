// The parts of a program while they are still being filled in.
import type { Term, Variable } from '../logic/term.js';
import type { Cell, Operation, Point, Thread } from '../program/program.js';
import type * as ast from '../syntax/generated/ast.js';

export type Draft<T> = { -readonly [K in keyof T]: T[K] extends readonly (infer E)[] ? E[] : T[K] };

/** A value of a name while an expression is lowered. It is constant if its text reads no variable. */
export interface Bound {
  readonly term: Term;
  readonly constant: boolean;
}

/** One thread that runs: a family has one instance for each member. */
export interface Instance {
  readonly thread: Draft<Thread>;
  /** None for the main thread. */
  readonly node?: ast.Thread;
  readonly parent?: Instance;
  /** Its index in each family that it lies in, outermost first. */
  readonly indices: ReadonlyMap<ast.Binder, bigint>;
  readonly children: Map<ast.Thread, Instance[]>;
  readonly cells: Map<ast.Variable, Draft<Cell>[]>;
  readonly labels: Map<ast.Labelled, Site>;
}

/** A labelled statement in one instance. It may be mentioned before it is lowered. */
export interface Site {
  readonly name: string;
  readonly node: ast.Labelled;
  point?: Point;
  at?: Draft<Cell>;
  done?: Draft<Cell>;
}

/** One thing, nothing (an index out of range), or a choice by a computed index that counts from 0. */
export type Selection<T> =
  { readonly one: T | undefined } | { readonly index: Term; readonly options: readonly Selection<T>[] };

export function flatMapSelection<T, U>(selection: Selection<T>, map: (one: T) => Selection<U>): Selection<U> {
  if ('index' in selection) return { ...selection, options: selection.options.map((it) => flatMapSelection(it, map)) };
  return selection.one === undefined ? { one: undefined } : map(selection.one);
}

export function candidates<T>(selection: Selection<T>): T[] {
  if ('index' in selection) return selection.options.flatMap(candidates);
  return selection.one === undefined ? [] : [selection.one];
}

export interface Parts {
  readonly cells: Draft<Cell>[];
  readonly cellOf: Map<Variable, Cell>;
  readonly threads: Draft<Thread>[];
  readonly points: Draft<Point>[];
  readonly operations: Draft<Operation>[];
}
