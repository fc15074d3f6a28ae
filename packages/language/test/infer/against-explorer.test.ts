// Inference against enumeration, on random programs whose postcondition is made from their own outcomes.
import { expect, test } from 'vitest';
import { claimsOf } from '../../src/explore/claims.js';
import { findBreach, findOutcomes } from '../../src/explore/explore.js';
import { finish } from '../../src/explore/slices.js';
import { compile } from '../../src/lowering/compile.js';
import { checked } from '../support/checking.js';
import { randomProgram } from '../support/random-program.js';
import { fixed, outlined } from './support.js';

const seeds = (count) => Array.from({ length: count }, (_, seed) => seed);

/** Each final state as an expression. */
function outcomesOf(text, model) {
  const { cells, outcomes, cuts } = finish(findOutcomes(compile(text).unit.program, model));
  expect(cuts).toEqual([]);
  return outcomes.map((values) => `(${cells.map(({ name }, i) => `${name} == ${values[i]}`).join(' && ')})`);
}

const ending = (text, outcomes) => `infer;\n${text}\n{ ${outcomes.join(' || ') || 'false'} }\n`;
const bare = (seed) => randomProgram(seed, { ghosts: 0, progress: 0 });

test('the outcomes of CCM are nearly always proved to be all, and never one fewer', async () => {
  const options = { target: 'ccm', errorsOnly: true };
  let proved = 0;
  for (const seed of seeds(40)) {
    const outcomes = outcomesOf(bare(seed), 'ccm');
    const { status } = await checked(ending(bare(seed), outcomes), options);
    expect(status, `seed ${seed}`).not.toBe('undecided');
    if (status === 'verified') proved++;
    if (outcomes.length === 0) continue;
    const { findings } = await checked(ending(bare(seed), outcomes.toSpliced(seed % outcomes.length, 1)), options);
    expect(
      findings.map(({ code, witness }) => [code, !!witness]),
      `seed ${seed}`,
    ).toEqual([['unproved', true]]);
  }
  expect(proved).toBeGreaterThanOrEqual(38);
});

test('asked for the outcomes of SC, a fix gives a program that has no others on TSO, and an outline that verifies', async () => {
  let weak = 0;
  for (const seed of seeds(40)) {
    const outcomes = outcomesOf(bare(seed), 'sc');
    if (outcomesOf(bare(seed), 'ccm').length > outcomes.length) weak++;
    else if (seed % 4 !== 0) continue;
    const { text } = await fixed(ending(bare(seed), outcomes));
    await outlined(text);
    expect(outcomes, `seed ${seed}`).toEqual(expect.arrayContaining(outcomesOf(text, 'tso')));
  }
  expect(weak).toBeGreaterThanOrEqual(3);
});

test('with loops, ghost code and random assertions, no execution breaks what is verified', async () => {
  const statuses = [];
  for (const seed of seeds(60)) {
    const text = `infer;\ntarget ccm;\n${randomProgram(seed, { assertions: 1, loops: 0.3 })}`;
    const { status, findings } = await checked(text, { errorsOnly: true });
    statuses.push(status);
    if (findings.some(({ code }) => code === 'unproved')) continue;
    const { unit } = compile(text);
    const { witness } = finish(findBreach(unit, 'ccm', claimsOf(unit.program), { states: 20_000, pending: 3 }));
    expect(witness, `seed ${seed}`).toBeUndefined();
  }
  expect(statuses).not.toContain('undecided');
  expect(statuses.filter((it) => it === 'verified').length).toBeGreaterThanOrEqual(5);
});
