#!/usr/bin/env bash
# Installs hostform outside the checkout in each way that users do, and uses it. The clone and the git install take HEAD.
set -euo pipefail
cd "$(dirname "$0")/.."
checkout=$PWD
scratch=$(mktemp -d)
simulator=
trap '[[ -z $simulator ]] || kill "$simulator"; rm -rf "$scratch"' EXIT
export npm_config_audit=false npm_config_fund=false
unset "${!OVIRT_@}"

fail() {
  echo "Package check failed: $*" >&2
  exit 1
}

# Makes an empty project, enters it, and installs the arguments.
install_into() {
  mkdir "$scratch/$1"
  cd "$scratch/$1"
  echo '{ "private": true, "type": "module" }' >package.json
  cp "$checkout"/.ci/consumer/* .
  shift
  npm install --silent "$@"
}

# Each pipeline must be the example's own, and the plan must be empty.
check_init() {
  local hostform=$1 ci file
  for ci in github gitlab; do
    "$hostform" init "new-$ci" --ci "$ci" >/dev/null
    "$hostform" plan -f "new-$ci/fleet" --strict --detailed-exitcode >/dev/null || fail "$hostform init left changes"
    for file in ci/jobs.sh "ci/$ci.mjs"; do
      cmp "new-$ci/$file" "$checkout/examples/infra/$file" || fail "$hostform init wrote another $file"
    done
  done
}

plan_and_apply() {
  local hostform=$1 url status=0
  mkfifo simulator.out
  "$hostform" simulator --hosts 2 --port 0 >simulator.out 2>/dev/null &
  simulator=$!
  read -r url <simulator.out
  local -x OVIRT_URL=$url OVIRT_USERNAME=admin@internal OVIRT_PASSWORD=simulator
  "$hostform" plan --out plan.json --detailed-exitcode >/dev/null || status=$?
  [[ $status == 2 ]] || fail "$hostform plan exited with $status, not 2"
  "$hostform" apply plan.json >/dev/null
  "$hostform" plan --detailed-exitcode >/dev/null || fail "$hostform left changes after apply"
  check_init "$hostform"
  kill "$simulator"
  wait "$simulator"
  simulator=
}

echo "The lock file names no registry"
if grep '"resolved"' package-lock.json; then fail "package-lock.json names a registry"; fi

echo "The tarball holds only what users need"
npm pack --silent --pack-destination "$scratch" >/dev/null
tarball=$(echo "$scratch"/hostform-*.tgz)
needed='package\.json|(README|CONTRIBUTING)\.md|LICENSE|docs/.+|examples/.+|schemas/[^/]+\.json|dist/(.+\.js|types/.+\.d\.ts)'
if tar -tzf "$tarball" | grep -Ev "^package/($needed)$"; then fail "the files above do not belong in the package"; fi

echo "The tarball holds the whole manual and every example"
if git ls-files docs examples | grep -vxFf <(tar -tzf "$tarball" | cut -d/ -f2-); then fail "the files above are missing"; fi

echo "From the tarball, into a project"
install_into local "$tarball"
plan_and_apply node_modules/.bin/hostform

echo "The library, in a strict TypeScript project"
"$checkout/node_modules/.bin/tsc" --project . --typeRoots "$checkout/node_modules/@types"
node use-library.js

echo "Globally, by the README's own command in a fresh clone"
git clone --quiet "$checkout" "$scratch/clone"
cd "$scratch/clone"
command=$(grep -m 1 'npm install --global' "$checkout/README.md")
grep -qxF "$command" "$checkout/docs/start.md" || fail "the guide installs in another way than the README"
npm_config_prefix=$scratch/prefix npm_config_loglevel=error bash -c "$command" >/dev/null
cp "$checkout"/.ci/consumer/hostform.yaml .
plan_and_apply "$scratch/prefix/bin/hostform"

echo "From a git URL"
install_into git "git+file://$checkout"
plan_and_apply node_modules/.bin/hostform

echo "The package works"
