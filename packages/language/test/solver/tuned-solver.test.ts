import { afterAll, expect, test } from 'vitest';
import { refutes } from '../../src/solver/solver.js';
import { isError } from '../../src/source/finding.js';
import { checked, located, solver } from '../support/checking.js';
import { programsIn, read } from '../support/files.js';
import { plainSolver } from '../support/plain-solver.js';
import { Random } from '../support/random-program.js';
import { randomTerms } from './random-terms.js';

const plain = plainSolver();
afterAll(() => plain.dispose());

test.each([false, true])('it answers random queries as Z3 alone does (unbounded integers: %s)', async (unbounded) => {
  const answers = { valid: 0, invalid: 0 };
  for (let seed = 0; seed < 400; seed++) {
    const query = randomTerms(seed, { unbounded }).query();
    const [expected, answer] = await Promise.all([plain.decide(query, 'verdict'), solver.decide(query, 'model')]);
    expect(answer.kind, `seed ${seed}`).toBe(expected.kind);
    if (answer.kind === 'invalid') expect(refutes(answer.model, query), `seed ${seed}`).toBe(true);
    answers[answer.kind]++;
  }
  expect(Math.min(answers.valid, answers.invalid)).toBeGreaterThan(50);
});

const DAMAGE = [
  [' < ', ' <= '],
  [' <= ', ' < '],
  [' == ', ' != '],
  ['&&', '||'],
  ['true', 'false'],
  ['+ 1', '+ 2'],
  ['!', ''],
  ['flush;', ''],
];

function damaged(text, random) {
  const places = DAMAGE.flatMap(([from, to]) =>
    [...text.matchAll(new RegExp(from.replace('+', '\\+'), 'g'))].map(({ index }) => [index, from, to]),
  );
  const [index, from, to] = random.pick(places);
  return text.slice(0, index) + to + text.slice(index + from.length);
}

test('damaged programs get the same errors with every shortcut as with none', async () => {
  const algorithms = ['peterson', 'ring-buffer', 'spinlock', 'ticket-lock'].map(
    (name) => `examples/algorithms/${name}.ccm`,
  );
  const paths = [...algorithms, ...algorithms, ...programsIn('examples/paper')];
  const options = {
    defines: new Map([
      ['N', 2n],
      ['SIZE', 2n],
    ]),
    errorsOnly: true,
  };
  let failing = 0;
  for (const [seed, path] of paths.entries()) {
    const text = damaged(read(path).replace(/\/\/.*/g, ''), new Random(seed));
    const [tuned, expected] = [await checked(text, options), await checked(text, { ...options, solver: plain })];
    expect(located(text, tuned.findings.filter(isError)), text).toEqual(
      located(text, expected.findings.filter(isError)),
    );
    expect(tuned.obligations, text).toEqual(expected.obligations);
    if (tuned.status === 'failed') failing++;
  }
  expect(failing).toBeGreaterThan(paths.length / 2);
});
