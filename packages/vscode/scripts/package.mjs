// Leaves ccm.vsix at the root of the repository.
import { createVSIX } from '@vscode/vsce';
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../../../scripts/bundle.mjs';
import './build.mjs';

const folder = join(root, 'packages/vscode');
copyFileSync(join(root, 'LICENSE'), join(folder, 'LICENSE'));

// VS Code shows a README's images only from an HTTPS address, which ours lack, so the packaged one leaves them out.
const readme = readFileSync(join(folder, 'README.md'), 'utf8').replace(/^!\[.*\n+/gm, '');
writeFileSync(join(folder, 'dist/README.md'), readme);

await createVSIX({
  cwd: folder,
  packagePath: join(root, 'ccm.vsix'),
  readmePath: 'dist/README.md',
  dependencies: false,
  allowMissingRepository: true,
});
