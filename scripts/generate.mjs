import { execFileSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './bundle.mjs';

const modified = (path) => statSync(join(root, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** Runs Langium's generator, unless its output is newer than its input. */
export function generate() {
  const syntax = 'packages/language/src/syntax';
  const input = Math.max(modified(`${syntax}/ccm.langium`), modified('langium-config.json'));
  if (modified(`${syntax}/generated/ast.ts`) > input) return;
  const generator = join(root, 'node_modules/langium-cli/bin/langium.js');
  execFileSync(process.execPath, [generator, 'generate'], { cwd: root, stdio: ['ignore', 'ignore', 'inherit'] });
}
