#!/usr/bin/env bash
# A second LSP client: Neovim, set up with the very lines that docs/editors.md gives.
set -euo pipefail
.ci/apt-install neovim
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
sed -n '/^```lua/,/^```$/{/^```/!p}' docs/editors.md >"$scratch/init.lua"
cp examples/paper/ghost-race.ccm "$scratch/"
ln -s "$PWD/dist/ccm.cjs" "$scratch/ccm"
PATH=$scratch:$PATH XDG_CACHE_HOME=$scratch XDG_STATE_HOME=$scratch timeout 300 \
  nvim --headless -n -i NONE -u "$scratch/init.lua" "$scratch/ghost-race.ccm" -c 'luafile .ci/checks/neovim.lua'
"$scratch/ccm" check "$scratch/ghost-race.ccm"
