#!/usr/bin/env bash
# The packaged extension, in a real VS Code workbench.
set -euo pipefail
.ci/apt-install chromium fonts-dejavu-core g++ make python3
npm run test:vscode
