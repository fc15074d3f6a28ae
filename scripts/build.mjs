// Builds dist/, which is all that the `ccm` package runs.
import { bundleCli } from './bundle-cli.mjs';
import { bundleSolver } from './bundle.mjs';
import { generate } from './generate.mjs';

generate();
await bundleSolver('dist');
await bundleCli();
