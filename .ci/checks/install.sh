#!/usr/bin/env bash
# Installs the package as a user would, far from the checkout, and runs it on each version of Node that we support.
# The git installs are of HEAD, so commit first.
set -euo pipefail
checkout=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export npm_config_audit=false npm_config_fund=false npm_config_loglevel=error npm_config_prefer_offline=true

home="$scratch/Zoë's files"
mkdir -p "$home"
cp .ci/checks/install/* "$home"

# Installs packages in a new project.
project() {
  mkdir "$1" && cd "$1" && echo '{ "private": true }' >package.json
  npm install "${@:2}" >/dev/null
}

proves() {
  "$@" check "$home/needs-z3.ccm" | grep -F '1 file verified'
}

echo "-- tarball"
npm pack --pack-destination "$scratch" >/dev/null
project "$home/from tarball" "$scratch"/ccm-*.tgz
[ "$(ls node_modules)" = ccm ] || { echo "the tarball should need no other package" >&2; exit 1; }
proves npx --no ccm
for name in z3-solver langium commander; do grep -q "^$name " node_modules/ccm/dist/third-party-licenses.txt; done

echo "-- types, for import and for require"
cp "$home/use.ts" use.mts
cp "$home/use.ts" use.cts
"$checkout/node_modules/.bin/tsc" --strict --module node16 --target es2022 use.mts use.cts

for version in 20 22 24; do
  (project "$scratch/node$version" "node@$version")
  node=$scratch/node$version/node_modules/node/bin/node
  echo "-- Node $("$node" --version)"
  proves "$node" node_modules/ccm/dist/ccm.cjs
  "$node" node_modules/ccm/dist/ccm.cjs explore node_modules/ccm/examples/litmus/sb.ccm | grep -F outcomes
  for program in use.mjs use.cjs; do timeout 120 "$node" $program "$home/needs-z3.ccm"; done
done

echo "-- the program does need Z3"
rm node_modules/ccm/dist/z3-built.wasm
{ npx --no ccm check "$home/needs-z3.ccm" || true; } | grep -F '1 file undecided'

git clone -q "$checkout" "$scratch/ccm"

echo "-- git URL"
project "$home/from git" "git+file://$scratch/ccm"
proves npx --no ccm

echo "-- git URL, globally, built by Node 24"
export PATH="$scratch/node24/node_modules/node/bin:$PATH"
npm install --global --install-links --prefix "$home/global" "git+file://$scratch/ccm" >/dev/null
proves "$home/global/bin/ccm"

echo "-- a fresh clone"
git clone -q "$scratch/ccm" "$home/clone"
cd "$home/clone"
npm ci >/dev/null
proves npx --no ccm
