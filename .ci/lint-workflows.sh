#!/usr/bin/env bash
# Lints the example GitHub workflows with actionlint, which has shellcheck read their scripts.
# When they are not on the path, both are installed from conda-forge, once.
set -euo pipefail
cd "$(dirname "$0")/../examples/infra"

version=1.7.12
tools=${XDG_CACHE_HOME:-$HOME/.cache}/hostform/actionlint-$version
PATH=$PATH:$tools/bin

if ! hash actionlint shellcheck 2>/dev/null; then
  if ! installer=$(type -P micromamba || type -P mamba || type -P conda); then
    echo "Install actionlint and shellcheck, or micromamba so that this script can." >&2
    exit 1
  fi
  rm -rf "$tools"
  "$installer" create --yes --quiet --prefix "$tools" --override-channels --channel conda-forge \
    "actionlint=$version" shellcheck
fi

actionlint .github/workflows/*.yml
shellcheck ci/*.sh
echo "The example workflows pass actionlint."
