// Builds dist/, which is all that the `ccm` package runs.
import { spawnSync } from 'node:child_process';
import { chmodSync, existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { bundle, bundleSolver, root } from './bundle.mjs';
import { generate } from './generate.mjs';

const launcher = join(root, 'dist/ccm.cjs');

/** V8 compiles functions when they first run, so the saved code comes from a typical run. */
function saveCompiledCode() {
  const script = `require(${JSON.stringify(launcher)}).saveCode(['check', 'examples/paper', 'examples/algorithms'])`;
  spawnSync(process.execPath, ['-e', script], { cwd: root, stdio: ['ignore', 'ignore', 'inherit'] });
  if (!existsSync(join(root, 'dist/cli.cache'))) throw new Error('the built command does not run');
}

generate();
rmSync(join(root, 'dist/cli.cache'), { force: true });
await Promise.all([
  bundle('packages/cli/src/launcher.ts', 'dist/ccm.cjs'),
  bundle('packages/cli/src/main.ts', 'dist/cli.cjs', {
    minifyWhitespace: true,
    legalComments: 'eof',
    // The glob library passes this to `createRequire`, and CommonJS has no `import.meta`.
    define: { CCM_BUNDLED: 'true', 'import.meta.url': '__filename' },
  }),
  bundleSolver('dist'),
]);
chmodSync(launcher, 0o755);
saveCompiledCode();
