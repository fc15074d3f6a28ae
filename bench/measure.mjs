// Whole-process timing.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { root } from '../scripts/bundle.mjs';

export const ccm = (...args) => [process.execPath, join(root, 'dist/ccm.cjs'), ...args];
export const EMPTY_NODE = [process.execPath, '-e', '0'];

export const scratch = mkdtempSync(join(tmpdir(), 'ccm-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

export const installed = (command) => !spawnSync(command, ['--version']).error;

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Runs a command once. A run that ends with another exit code measured nothing, so it throws. */
export function run([command, ...args], exitCode = 0) {
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(command, args, { cwd: root, encoding: 'utf8', maxBuffer: 2 ** 30 });
  if (status !== exitCode) throw new Error(`${command} ${args.join(' ')} exited with ${status}\n${stderr}`);
  return { seconds: (performance.now() - start) / 1000, stdout };
}

/** Median seconds of each command. They take turns, so that a change in the machine's load hits all alike. */
export function medians(rounds, commands) {
  const times = commands.map(() => []);
  for (let round = 0; round < rounds; round++) {
    commands.forEach((it, i) => times[i].push(run(it.command ?? it, it.exitCode).seconds));
  }
  return times.map(median);
}

/** Peak resident memory in MB, where GNU time is installed. */
export function peakMemory(command) {
  if (!existsSync('/usr/bin/time')) return undefined;
  const file = join(scratch, 'memory');
  run(['/usr/bin/time', '-f', '%M', '-o', file, ...command]);
  return Math.round(Number(readFileSync(file, 'utf8')) / 1024);
}

export const seconds = (value) => `${value.toFixed(2)} s`;
export const row = (work, result) => console.log(`| ${work} | ${result} |`);
