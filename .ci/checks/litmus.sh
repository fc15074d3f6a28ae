#!/usr/bin/env bash
# Compares the explorer and the importer with herd7's results on public x86 litmus tests.
set -euo pipefail
node .ci/checks/litmus.mjs ../shared/litmus
