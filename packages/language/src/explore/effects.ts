// What one run of an operation does to shared state, once the values that it read and chose are fixed.
// A TSO buffer and a CCM window both hold these.
import { and, constant, eq } from '../logic/build.js';
import { substitution } from '../logic/substitute.js';
import { variablesOfAll, type Variable } from '../logic/term.js';
import type { Meter } from './bounds.js';
import type { Compiled, Frame } from './codes.js';
import { mapped } from './packed.js';
import type { Step, Steps, Store } from './steps.js';

export interface Effect {
  readonly id: number;
  readonly step: Step;
  /** The writes whose values are fixed. */
  readonly slots: readonly number[];
  readonly values: readonly number[];
  /** The part that reads the state to which it is applied. */
  readonly dependent?: {
    /** Its `assume`s hold, and it gives its thread's registers the values that it gave them. */
    readonly defined: Compiled;
    readonly stores: readonly { readonly slot: number; readonly value: Compiled }[];
  };
}

/** A tree of effects, with a level for each value that tells them apart. */
interface Branch {
  effect?: Effect;
  next?: Map<number, Branch>;
}

interface Recipe {
  readonly fixed: readonly Store[];
  readonly dependent: readonly Store[];
  readonly inputs: readonly Variable[];
  readonly keys: readonly Compiled[];
  readonly known: Branch;
}

/** No value has this code. */
const NOT_STORED = -(1 << 29);
/** In states: an effect takes far more memory than a packed state does. */
const COST = { fixed: 4, dependent: 16 };

export function frameOf(state: readonly number[]): Frame {
  return { current: state, view: state, choices: state };
}

/** Applies an effect in place, whether or not it is defined there. */
export function applyEffect({ slots, values, dependent }: Effect, state: number[]): void {
  if (dependent) {
    const before = frameOf(state.slice());
    for (const { slot, value } of dependent.stores) state[slot] = value(before);
  }
  for (let i = 0; i < slots.length; i++) state[slots[i]] = values[i];
}

export class Effects {
  readonly all: Effect[] = [];
  private readonly recipes: (Recipe | undefined)[] = [];

  constructor(
    private readonly steps: Steps,
    private readonly meter: Meter,
  ) {}

  /** Equal effects of one step are one object. */
  of(step: Step, frame: Frame): Effect {
    const recipe = (this.recipes[step.operation.id] ??= this.recipe(step));
    let branch = recipe.known;
    for (const key of recipe.keys) {
      const code = key(frame);
      let next = (branch.next ??= new Map()).get(code);
      if (!next) branch.next.set(code, (next = {}));
      branch = next;
    }
    return (branch.effect ??= this.create(step, recipe, frame));
  }

  private recipe({ stores, strong, operation }: Step): Recipe {
    const { program, compiler } = this.steps;
    const fixed = stores.filter((it) => it.shared && !it.dependent);
    const dependent = stores.filter((it) => it.dependent);
    const terms = strong.length > 0 ? [operation.condition, ...dependent.map(({ write }) => write.value)] : [];
    const inputs = variablesOfAll(terms).filter((variable) => {
      const cell = program.cellOf.get(variable);
      return cell?.current !== variable || !this.steps.isShared(cell);
    });
    const keys = [
      ...fixed.map(({ when, value }): Compiled => (when ? (it) => (when(it) ? value(it) : NOT_STORED) : value)),
      ...inputs.map((input) => compiler.compile(input)),
      ...dependent.filter((it) => !it.shared).map(({ value }) => value),
    ];
    return { fixed, dependent, inputs, keys, known: {} };
  }

  private create(step: Step, recipe: Recipe, frame: Frame): Effect {
    const stored = recipe.fixed.filter(({ when }) => !when || when(frame));
    const effect: Effect = {
      id: this.all.length,
      step,
      slots: mapped(stored, ({ slot }) => slot),
      values: mapped(stored, ({ value }) => value(frame)),
      dependent: step.strong.length > 0 ? this.dependentPart(step, recipe, frame) : undefined,
    };
    this.meter.work += (effect.dependent ? COST.dependent : COST.fixed) + recipe.keys.length;
    this.all.push(effect);
    return effect;
  }

  private dependentPart(step: Step, { dependent, inputs }: Recipe, frame: Frame): Effect['dependent'] {
    const { codes, compiler } = this.steps;
    const fix = substitution((it) =>
      inputs.includes(it) ? constant(codes.decode(compiler.compile(it)(frame), it.sort)) : undefined,
    );
    const results = dependent
      .filter((it) => !it.shared)
      .map(({ write, value }) => eq(fix(write.value), constant(codes.decode(value(frame), write.value.sort))));
    return {
      defined: compiler.compile(and([fix(step.operation.condition), ...results])),
      stores: dependent
        .filter((it) => it.shared)
        .map(({ slot, write }) => ({ slot, value: compiler.compile(fix(write.value)) })),
    };
  }
}
