import { afterAll, expect, test } from 'vitest';
import { CATALOGUE } from '../../src/findings/catalogue.js';
import { createSolver } from '../../src/solver/tuned-solver.js';
import { SEVERITY } from '../../src/source/finding.js';
import { checked, solver } from '../support/checking.js';

const impatient = createSolver({ timeout: 0.5 });
afterAll(() => impatient.dispose());

test.each(Object.entries(CATALOGUE))('the example of %s gets it, and no other error', async (code, { example }) => {
  const { findings } = await checked(example, { solver: code === 'undecided' ? impatient : solver });
  const codes = findings.map((it) => it.code).filter((it) => it === code || SEVERITY[it] === 'error');
  expect(new Set(codes)).toEqual(new Set([code]));
});
