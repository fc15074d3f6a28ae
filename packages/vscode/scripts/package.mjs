// Leaves ccm.vsix at the root of the repository.
import { createVSIX } from '@vscode/vsce';
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../../../scripts/bundle.mjs';
import './build.mjs';

const folder = join(root, 'packages/vscode');
copyFileSync(join(root, 'LICENSE'), join(folder, 'LICENSE'));
await createVSIX({
  cwd: folder,
  packagePath: join(root, 'ccm.vsix'),
  dependencies: false,
  allowMissingRepository: true,
  rewriteRelativeLinks: false,
});
