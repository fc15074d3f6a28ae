// Console blocks: commands after `$ `, each with what it prints.
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ccm } from '../run.js';

export function wordsOf(command) {
  return (command.replace(/\s+#.*/, '').match(/(?:[^\s'"]+|'[^']*'|"[^"]*")+/g) ?? []).map((word) =>
    word.replace(/(['"])(.*?)\1/g, '$2'),
  );
}

function execute([program, ...args], cwd) {
  if (program === 'npx') return execute(args, cwd);
  if (program === 'ccm') return ccm(args, { cwd });
  if (program === 'node') return spawnSync(process.execPath, args, { cwd, encoding: 'utf8' });
  if (program === 'cat') return { stdout: readFileSync(join(cwd, args[0]), 'utf8'), stderr: '' };
  throw new Error(`a console block cannot run \`${program}\``);
}

function run(command, cwd) {
  const words = wordsOf(command);
  const [, file] = words.at(-2) === '>' ? words.splice(-2) : [];
  const { stdout, stderr } = execute(words, cwd);
  if (file) writeFileSync(join(cwd, file), stdout);
  return file ? stderr : stdout + stderr;
}

const trimmed = (text) => `${text.replace(/[ \t]+$/gm, '').trimEnd()}\n`.replace(/^\n$/, '');

/** An ellipsis stands for any text in a line or, alone, for any lines. A time stands for any time. */
export function fits(shown, output) {
  const patternOf = (line) =>
    /^\s*(\.\.\.|…)\n/.test(line)
      ? '(?:.*\\n)*?'
      : line
          .split(/\.\.\.|…|\b[\d.]+ m?s\b/)
          .map((part) => part.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&'))
          .join('.*');
  const lines = trimmed(shown).match(/.*\n/g) ?? [];
  return new RegExp(`^${lines.map(patternOf).join('')}$`).test(trimmed(output));
}

/** The block again, with the real output of each command whose shown output does not fit. */
export function replay(block, cwd) {
  if (!block.startsWith('$ ')) throw new Error('a console block must start with a command');
  return block.replace(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm, (step, command, shown) => {
    const output = run(command, cwd);
    return fits(shown, output) ? step : `$ ${command}\n${trimmed(output)}`;
  });
}
