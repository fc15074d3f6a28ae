// npm runs this after it installs a checkout, before it packs one, and whenever `npx ccm` is run in one.
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';

// `npx ccm` only links the checkout. To build each time would be slow, and would pull files from under other runs.
const onlyLinking = process.env.npm_command === 'exec' && existsSync('dist/third-party-licenses.txt');

if (!onlyLinking) {
  // A global install from git leaves its clone without dependencies, and `npm pack` may be run in a fresh one.
  if (!existsSync('node_modules/esbuild')) {
    const install = ['ci', '--global=false', '--location=project', '--include=dev', '--ignore-scripts', '--no-dry-run'];
    execFileSync(process.execPath, [process.env.npm_execpath, ...install], { stdio: ['ignore', 2, 2] });
  }
  await import('./build.mjs');
}
