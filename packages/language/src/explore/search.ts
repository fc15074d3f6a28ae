// Breadth-first search, so that the first way found to a state is a shortest one.
import { and } from '../logic/build.js';
import { plainestValue } from '../logic/term.js';
import { Exhausted } from './bounds.js';
import type { State } from './control.js';
import { solutions } from './domains.js';
import { cellsOf } from './footprints.js';
import type { Machine } from './machine.js';
import { Reduction } from './reduction.js';
import type { Search } from './slices.js';
import { StateSet } from './state-set.js';

/** Sees each state once, with a way to ask for the states that lead to it. Returns true to end the search. */
export type Visitor = (state: State, path: () => State[]) => boolean;

/** A state counts as one more for each so many slots. */
const SLOTS_A_STATE = 256;
/** Meeting a state again costs time too. */
const REVISIT = 1 / 16;
const WORK_BETWEEN_PAUSES = 50;

/** An erased ghost variable that `requires` mentions is given a value only to see whether it can have one. */
function* initialStates(machine: Machine): Generator<State | undefined> {
  const { program, codes, footprints } = machine.steps;
  const constraint = and(program.requires.map(({ term }) => term));
  const constrained = new Set(cellsOf(program, [constraint]));
  const isKept = program.cells.map((cell) => !cell.ghost || footprints.ghosts.has(cell));
  const open = program.cells.filter((it) => it.initial === undefined && (isKept[it.id] || constrained.has(it)));
  const cells = program.cells.map((cell) => codes.encode(cell.initial ?? plainestValue(cell.current)));
  const variables = open.map(({ current }) => current);
  for (const values of solutions(variables, (it) => program.cellOf.get(it)!.initial!, constraint, machine.meter)) {
    values?.forEach((value, i) => isKept[open[i].id] && (cells[open[i].id] = codes.encode(value)));
    yield values && machine.start(cells);
  }
}

/**
 * Visits the reachable states, and leaves in the machine's meter why any were left out. If `reduced`, only the states
 * in which the main thread runs alone are sure to be among them.
 */
export function* search(machine: Machine, reduced: boolean, visit: Visitor): Search<void> {
  const { meter, control } = machine;
  const seen = new StateSet();
  const reduction = reduced && machine.reducible ? new Reduction(machine) : undefined;
  const everyone = Array.from({ length: machine.processes }, (_, process) => process);
  const mostSteps = machine.steps.all.some(({ looped }) => looped) ? meter.bounds.steps : Infinity;
  let index = -1;
  let isOver = false;
  let pause = 0;
  const path = (): State[] => seen.pathTo(seen.size - 1);
  const reach = (state: State): void => {
    if (isOver) return;
    const cost = 1 + Math.floor(state.length / SLOTS_A_STATE);
    const isNew = seen.add(state, index);
    meter.work += isNew ? cost : cost * REVISIT;
    if (isNew) isOver = visit(state, path);
    if (meter.spent && !isOver) throw new Exhausted('states');
  };
  try {
    for (const state of initialStates(machine)) {
      if (state) reach(state);
      // Half of the states are kept for running the program.
      if (isOver || (meter.work += REVISIT) > meter.bounds.states / 2) {
        if (!isOver) meter.cuts.add('states');
        break;
      }
      if (meter.work < pause) continue;
      pause = meter.work + WORK_BETWEEN_PAUSES;
      yield;
    }
    let depth = 0;
    let deeper = seen.size;
    for (index = 0; index < seen.size && !isOver; index++) {
      if (index === deeper) [depth, deeper] = [depth + 1, seen.size];
      const state = seen.get(index);
      if (state[control.fault] < 0) {
        meter.cuts.add('range');
      } else if (depth >= mostSteps) {
        if (everyone.some((process) => machine.isLive(state, process))) meter.cuts.add('steps');
      } else {
        for (const process of reduction?.processesOf(state) ?? everyone) machine.expand(state, process, reach);
      }
      if (meter.work < pause && index % WORK_BETWEEN_PAUSES !== 0) continue;
      pause = meter.work + WORK_BETWEEN_PAUSES;
      yield;
    }
  } catch (error) {
    if (!(error instanceof Exhausted)) throw error;
    meter.cuts.add(error.cut);
  }
}
