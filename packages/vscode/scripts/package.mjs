// Leaves ccm.vsix at the root of the repository.
import { createVSIX } from '@vscode/vsce';
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../../../scripts/bundle.mjs';
import './build.mjs';

const folder = join(root, 'packages/vscode');
copyFileSync(join(root, 'LICENSE'), join(folder, 'LICENSE'));

// VS Code shows no image that a README names by a relative path, so the packaged one holds its images.
const embedded = (path) => `data:image/png;base64,${readFileSync(join(folder, path), 'base64')}`;
const readme = readFileSync(join(folder, 'README.md'), 'utf8').replace(/(?<=\]\()\S+\.png(?=\))/g, embedded);
writeFileSync(join(folder, 'dist/README.md'), readme);

await createVSIX({
  cwd: folder,
  packagePath: join(root, 'ccm.vsix'),
  readmePath: 'dist/README.md',
  dependencies: false,
  allowMissingRepository: true,
  rewriteRelativeLinks: false,
});
