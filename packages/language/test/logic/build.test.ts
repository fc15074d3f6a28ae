import { expect, test } from 'vitest';
import { constant } from '../../src/logic/build.js';
import { evaluator } from '../../src/logic/evaluate.js';
import { substitution } from '../../src/logic/substitute.js';
import { randomTerms } from '../solver/random-terms.js';
import { checked } from '../support/checking.js';

test('folding and substitution keep the meaning of a term, even for values outside the bounds', () => {
  for (let seed = 0; seed < 2000; seed++) {
    const terms = randomTerms(seed);
    const [{ term, meaning }, state] = [terms.bool(4), terms.state()];
    expect(evaluator((variable) => state.get(variable))(term), `seed ${seed}`).toBe(meaning(state));
    expect(substitution((variable) => constant(state.get(variable)))(term).value, `seed ${seed}`).toBe(meaning(state));
  }
});

test('repeated squaring is refused before it takes all memory', async () => {
  const { status, findings } = await checked(`var x: int = 2; atomic { ${'x := x * x; '.repeat(60)}} { x == 0 }`);
  expect([status, findings.map(({ code }) => code)]).toEqual(['invalid', ['too-large']]);
});
