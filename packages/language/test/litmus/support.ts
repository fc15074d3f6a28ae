import { findOutcomes } from '../../src/explore/explore.js';
import { finish } from '../../src/explore/slices.js';
import { importLitmus, readLitmus } from '../../src/litmus/litmus.js';
import { unitOf } from '../explore/support.js';

/** A test from its columns, each a text with `/` between instructions. */
export function litmusText(architecture, initial, columns, ending) {
  const cells = columns.map((column, i) => [`P${i}`, ...column.split(' / ')]);
  const length = Math.max(...cells.map((it) => it.length));
  const rows = Array.from({ length }, (_, row) => `${cells.map((it) => it[row] ?? '').join(' | ')} ;\n`);
  return `${architecture} test\n{ ${initial} }\n${rows.join('')}${ending}\n`;
}

/** As herd prints them, with a `*` on those that satisfy the proposition. */
export function statesOf(text, model = 'tso') {
  const { litmus, findings } = readLitmus(text);
  if (!litmus) throw new Error(`${findings[0].message}\n${text}`);
  const { outcomes } = finish(findOutcomes(litmus.program, model, { observed: litmus.observed }));
  const state = (outcome) => litmus.printed(outcome).map((value, i) => `${litmus.observed[i].name}=${value}`);
  return outcomes.map((it) => `${state(it).join(' ')}${litmus.satisfies(it) ? ' *' : ''}`);
}

/** Every variable's final values: of the test as it is read, and of the program that it is imported as. */
export function bothWays(text, model) {
  const programs = [readLitmus(text).litmus.program, unitOf(importLitmus(text).program).program];
  return programs.map((program) => {
    const { cells, outcomes } = finish(findOutcomes(program, model));
    const names = cells.map(({ name }) => name.replace(/^(\d+):/, 'P$1.'));
    return outcomes
      .map((outcome) =>
        outcome
          .map((value, i) => `${names[i]}=${value}`)
          .sort()
          .join(' '),
      )
      .sort();
  });
}
