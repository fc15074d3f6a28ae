import { expect, test } from 'vitest';
import { forMutants } from '../../language/test/fuzz/mutate.js';
import { programsIn, read } from '../../language/test/support/files.js';
import { ccm, folderWith } from './run.js';

test(
  'every command gets through a batch of damaged files',
  { timeout: process.env.FUZZ_RUNS ? 0 : undefined },
  async () => {
    const mutants = [];
    const texts = programsIn('examples/paper', 'examples/mistakes').map(read);
    await forMutants(texts, { runs: 40, rough: true }, (text) => mutants.push(text.replaceAll('\0', '')));
    const cwd = folderWith(Object.fromEntries(mutants.map((text, i) => [`${i}.ccm`, text])));
    for (const command of [
      'check',
      'check --format sarif',
      'check --format github',
      'explore --max-states 500',
      'fix',
    ]) {
      const { status, stderr } = ccm([...command.split(' '), '.'], { cwd });
      expect([status, stderr], command).toEqual([1, '']);
    }
  },
);
