// `ccm fix` on bare locks, and the size of the outline that it leads to.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../scripts/bundle.mjs';
import { ccm, EMPTY_NODE, medians, peakMemory, row, run, scratch, seconds } from './measure.mjs';

const FIXTURES = 'packages/language/test/fixtures';
const LOCKS = [
  ['bare/store-buffering'],
  ['bare/peterson'],
  ['bare/dekker'],
  ['bare/lamport-fast'],
  ['locks/kessels'],
  ['locks/burns'],
  ['locks/dijkstra'],
  ['locks/szymanski'],
  ['locks/bakery'],
  ['locks/burns', '-D', 'N=3'],
  ['locks/szymanski', '-D', 'N=3'],
  ['locks/filter'],
  ['locks/lamport-three'],
];

/** Characters that are neither white space nor comment. */
const size = (text) => text.replace(/\/\/.*|\s/g, '').length;
const saved = (text) => (writeFileSync(join(scratch, 'lock.ccm'), text), join(scratch, 'lock.ccm'));

for (const [name, ...flags] of LOCKS) {
  const path = `${FIXTURES}/${name}.ccm`;
  const command = ccm('fix', path, ...flags);
  const [empty, time] = medians(3, [EMPTY_NODE, command]);
  const memory = peakMemory(command);
  const copy = saved(readFileSync(join(root, path), 'utf8'));
  run(ccm('fix', '--write', copy, ...flags));
  const fixed = readFileSync(copy, 'utf8');
  const { stdout: outline } = run(ccm('outline', copy, ...flags));
  run(ccm('check', saved(outline), ...flags));
  const results = [
    `${seconds(time)} (${Math.round(time / empty)} × \`node -e 0\`)`,
    ...(memory ? [`${memory} MB`] : []),
    `flushes: ${fixed.split('flush;').length - 1}`,
    `outline ${(size(outline) / size(fixed)).toFixed(1)} × the program`,
  ];
  row(`\`ccm fix\`, ${[name.split('/')[1], ...flags].join(' ')}`, results.join(', '));
}
