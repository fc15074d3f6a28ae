import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { ccm, executable, folderWith } from './run.js';

const claiming = (value) => `var x: bool = true;\n{ x == ${value} }\n`;

test('--watch checks again when a file is replaced, added or removed', async () => {
  const folder = folderWith({ 'a.ccm': claiming(true) });
  const child = spawn(process.execPath, [executable, 'check', '--watch', '--format', 'json', '.'], { cwd: folder });
  onTestFinished(() => void child.kill());
  let output = '';
  child.stdout.on('data', (data) => (output += data));
  const lastRunGives = (statuses) =>
    vi.waitFor(() => {
      const { files } = JSON.parse(output.slice(Math.max(0, output.lastIndexOf('\n{\n'))));
      expect(files.map(({ status }) => status)).toEqual(statuses);
    }, 60_000);

  await lastRunGives(['verified']);
  writeFileSync(join(folder, 'a.tmp'), claiming(false));
  renameSync(join(folder, 'a.tmp'), join(folder, 'a.ccm'));
  await lastRunGives(['failed']);
  mkdirSync(join(folder, 'new'));
  writeFileSync(join(folder, 'new/b.ccm'), '{');
  await lastRunGives(['failed', 'invalid']);
  rmSync(join(folder, 'a.ccm'));
  await lastRunGives(['invalid']);
  child.kill('SIGINT');
  await once(child, 'exit');
});

test('--watch refuses standard input', () => {
  expect(ccm(['check', '--watch', '-'], { input: '' })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('cannot be watched'),
  });
});
