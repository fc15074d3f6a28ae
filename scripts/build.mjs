// Builds dist/, which is all that the `ccm` package runs.
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { bundleCli } from './bundle-cli.mjs';
import { bundle, bundleSolver, root } from './bundle.mjs';
import { generate } from './generate.mjs';
import { writeLicenses } from './licenses.mjs';

generate();
await bundleSolver('dist');
await Promise.all([bundleCli(), bundle('packages/cli/src/api/index.ts', 'dist/api.cjs')]);
copyFileSync(join(root, 'packages/cli/src/api/api.d.ts'), join(root, 'dist/api.d.cts'));
writeLicenses('dist');
