#!/usr/bin/env bash
# Every program with a known verdict gives exactly its marked errors through the built command.
set -euo pipefail
node .ci/checks/cases.mjs ../shared/cases/{paper,rules,algorithms}
