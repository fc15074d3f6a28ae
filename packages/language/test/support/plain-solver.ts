import { not } from '../../src/logic/build.js';
import { scriptOf } from '../../src/solver/smtlib.js';
import { Z3Pool } from '../../src/solver/z3-pool.js';

/** Hands every query to Z3 whole: no slicing, simplifying, enumeration or cache. */
export function plainSolver() {
  const z3 = new Z3Pool({ timeout: 60 });
  return {
    async decide({ facts, background, goal }, effort, signal) {
      const script = scriptOf([...facts, ...background, not(goal)]);
      const outcome = await z3.solve(
        script,
        effort === 'model' && script.variables.length > 0 ? 'model' : 'verdict',
        signal,
      );
      if (outcome.kind !== 'sat') return outcome.kind === 'unsat' ? { kind: 'valid' } : outcome;
      return { kind: 'invalid', model: new Map(outcome.values?.map((value, i) => [script.variables[i], value])) };
    },
    warm: () => z3.warm(),
    dispose: () => z3.dispose(),
  };
}
