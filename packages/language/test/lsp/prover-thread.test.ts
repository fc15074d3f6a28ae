import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { expect, onTestFinished, test, vi } from 'vitest';
import { FileCheck } from '../../src/lsp/proving/file-check.js';
import { ProverThread } from '../../src/lsp/proving/prover-thread.js';
import { Snapshot } from '../../src/lsp/snapshot.js';
import { root } from '../support/files.js';

const TRUE = new Snapshot('file:///a.ccm', 1, 'var x: bool = true; { x }');

/** Two files on a thread whose first worker runs a faulty script, and whose later ones are the real thing. */
function filesOn(script) {
  const workers = [];
  const spawn = () => {
    workers.push(
      workers.length === 0 ? new Worker(script, { eval: true }) : new Worker(join(root, 'dist/lsp-worker.cjs')),
    );
    return workers.at(-1);
  };
  const thread = new ProverThread(spawn, 50);
  onTestFinished(() => thread.dispose());
  const files = [0, 1].map(
    () =>
      new FileCheck(
        TRUE,
        thread,
        () => ({ timeout: 10, checkOn: 'change' }),
        () => undefined,
      ),
  );
  thread.on('outcome', (ticket, outcome) => files.forEach((file) => file.receive(ticket, outcome)));
  return { files, workers };
}

const reaches = (file, state) => vi.waitFor(() => expect(file.outcome.state).toBe(state), 60_000);

test.each([
  ['throws', 'throw new Error("broken")'],
  ['exits', 'process.exit(0)'],
])('a thread that %s leaves the file undecided, and is replaced', async (_, fault) => {
  const [file] = filesOn(`require('worker_threads').parentPort.on('message', () => { ${fault} })`).files;
  file.check(TRUE, true);
  await reaches(file, 'undecided');
  expect(file.outcome.findings).toMatchObject([{ code: 'undecided' }]);
  file.check(TRUE, true);
  await reaches(file, 'verified');
});

test('a thread that ignores a cancellation is stopped, and no file loses its check', async () => {
  const { files, workers } = filesOn('for (;;);');
  for (const file of files) file.check(TRUE, true);
  await vi.waitFor(() => expect(workers).toHaveLength(1));
  files[0].check(new Snapshot(TRUE.uri, 2, '{ false }'), true);
  await reaches(files[0], 'failed');
  await reaches(files[1], 'verified');
  await vi.waitFor(() => expect(workers[0].threadId).toBe(-1), 60_000);
});
