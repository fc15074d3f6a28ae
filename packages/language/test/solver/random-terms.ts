import * as logic from '../../src/logic/build.js';
import { operate } from '../../src/logic/evaluate.js';
import { Pool } from '../../src/logic/term.js';
import { Random } from '../support/random-program.js';

/** Random formulas, each with its meaning worked out beside it and not through the folding constructors. */
export function randomTerms(seed, { unbounded = false } = {}) {
  const random = new Random(seed);
  const pool = new Pool();
  const bools = ['p', 'q', 'r'].map((name) => pool.variable(name, 'bool'));
  const bounds = [
    { low: -1n, high: 1n },
    { low: 2n, high: 6n },
  ];
  const ints = [...bounds, ...(unbounded ? [undefined, undefined] : [])].map((it, i) =>
    pool.variable(`n${i}`, 'int', it),
  );
  const leaf = (term) => ({ term, meaning: (state) => (term.kind === 'constant' ? term.value : state.get(term)) });
  const node = (operator, ...args) => ({
    term: logic.apply(
      operator,
      args.map(({ term }) => term),
    ),
    meaning: (state) => operate(operator, args, (arg) => arg.meaning(state)),
  });
  const number = () => leaf(logic.constant(BigInt(random.below(7) - 2)));
  const int = (depth) => {
    if (depth <= 0) return random.chance(0.7) ? leaf(random.pick(ints)) : number();
    const next = () => int(depth - 1 - random.below(2));
    return random.pick([
      () => node('add', next(), next()),
      // Z3 may give up on a product of unbounded variables.
      () => node(random.pick(['mul', 'div', 'mod']), next(), unbounded ? number() : next()),
      () => node('ite', bool(depth - 1), next(), next()),
      () => node('select', next(), number(), next(), next(), next()),
    ])();
  };
  const bool = (depth) => {
    if (depth <= 0) return leaf(random.chance(0.9) ? random.pick(bools) : logic.constant(random.chance(0.5)));
    const next = () => bool(depth - 1 - random.below(2));
    return random.pick([
      () => node('not', next()),
      () => node(random.pick(['and', 'or', 'or', 'eq']), next(), next()),
      () => node(random.pick(['eq', 'le']), int(depth - 1), int(depth - 2)),
      () => node('ite', next(), next(), next()),
      () => node('select', int(0), next(), next(), next()),
    ])();
  };
  const clause = () => logic.or([bool(2).term, bool(1).term, bool(1).term, bool(0).term]);
  const query = () => ({
    facts: Array.from({ length: random.below(3) }, () => bool(2).term),
    background: [logic.and(Array.from({ length: random.pick([0, 3, 10, 60]) }, clause))],
    goal: bool(3).term,
  });
  const state = () =>
    new Map([...bools.map((it) => [it, random.chance(0.5)]), ...ints.map((it) => [it, BigInt(random.below(11) - 4)])]);
  return { bool, query, state };
}
