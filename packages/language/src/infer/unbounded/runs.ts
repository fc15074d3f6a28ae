// Concrete states and steps. A candidate that one of these refutes costs no query.
import { evaluator } from '../../logic/evaluate.js';
import { plainestValue, type Term, type Value, type Variable } from '../../logic/term.js';
import type { Operation, Program } from '../../program/program.js';
import { allWrites, type Place, type Places } from '../places.js';

/** A state, as the value that it gives any term. Its view is itself. */
export type State = (term: Term) => Value;

const [RUNS, STEPS] = [8, 60];

function stateOf(
  { cellOf }: Program,
  values: ReadonlyMap<Variable, Value>,
  choose: (choice: Variable) => Value,
): State {
  return evaluator((variable) => values.get(cellOf.get(variable)?.current ?? variable) ?? choose(variable));
}

/** With no operation, just a copy that has forgotten its views and choices. */
export function successor(
  program: Program,
  before: State,
  operation?: Operation,
  choose: (choice: Variable) => Value = plainestValue,
): State {
  const values = new Map<Variable, Value>(program.cells.map(({ current }) => [current, before(current)]));
  for (const { cell, value } of operation ? allWrites(operation) : []) values.set(cell.current, before(value));
  return stateOf(program, values, choose);
}

/** Whether a state is within the declared ranges, and is as the assertions at a place say. */
export function isAllowed({ cells }: Program, place: Place, state: State): boolean {
  const inRange = ({ current }: Program['cells'][number]): boolean =>
    !current.bounds ||
    (current.bounds.low <= (state(current) as bigint) && (state(current) as bigint) <= current.bounds.high);
  return state(place.given) === true && cells.every(inRange);
}

/** Integers that a loop keeps multiplying would soon fill the memory. */
export function isSmall({ cells }: Program, state: State): boolean {
  return cells.every(({ current }) => Math.abs(Number(state(current))) < 1e30);
}

/** The states of some interleavings, always the same ones, each with a place that control is at. */
export function* sampleRuns(places: Places): Generator<[Place, State]> {
  const { program } = places;
  let seed = 1;
  const below = (count: number): number => (seed = (seed * 48271) % 0x7fffffff) % count;
  const anyValue = ({ sort, bounds }: Variable): Value => {
    if (sort === 'bool') return below(2) === 1;
    return bounds ? bounds.low + (BigInt(below(1000)) % (bounds.high - bounds.low + 1n)) : BigInt(below(12) - 3);
  };
  for (let run = 0; run < RUNS; run++) {
    const initial = new Map(program.cells.map(({ current, initial }) => [current, initial ?? anyValue(current)]));
    let state = stateOf(program, initial, anyValue);
    const control = new Set(state(program.initial) ? [places.start] : []);
    // Threads of unequal speed fill and empty their queues.
    const speeds = program.threads.map(() => 1 + below(3) ** 3);
    for (let step = 0; step < STEPS && isSmall(program, state); step++) {
      for (const place of control) yield [place, state];
      if (![...control].every((place) => isAllowed(program, place, state))) break;
      const enabled = [...control]
        .flatMap(({ point }) => point?.outgoing ?? [])
        .filter(
          (it) => places.before(it).every((place) => control.has(place)) && state(it.guard) && state(it.condition),
        )
        .flatMap((it) => new Array<Operation>(speeds[it.thread.id]).fill(it));
      if (enabled.length === 0) break;
      const operation = enabled[below(enabled.length)];
      for (const place of places.before(operation)) control.delete(place);
      for (const place of places.after(operation)) control.add(place);
      state = successor(program, state, operation, anyValue);
    }
  }
}
