#!/usr/bin/env bash
# Installs the packages of requirements.txt into a virtual environment, once, and prints its path.
# HOSTFORM_INTEROP_VENV names another place for it. Missing Debian packages are installed too, which takes root.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
venv=$(realpath -m "${HOSTFORM_INTEROP_VENV:-$here/../../.venv}")

# The SDK compiles against libxml2, and pycurl against libcurl where it has no wheel.
install_debian_packages() {
  command -v dpkg-query >/dev/null || return 0
  local missing=() package
  for package in gcc libc6-dev python3-dev python3-venv libxml2-dev libcurl4-openssl-dev libssl-dev; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  if ((EUID != 0)); then
    echo "The oVirt SDK needs more packages. As root, run: apt-get install ${missing[*]}"
    return 1
  fi
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

# The copy of the pins is made last, so an installation that was cut short is done again.
if ! cmp -s "$here/requirements.txt" "$venv/requirements.txt" || [[ ! -x $venv/bin/python ]]; then
  {
    echo "Installing the oVirt SDK and Ansible into $venv"
    install_debian_packages
    python3 -m venv "$venv"
    # Compiling the thousands of modules that are never used would double the time.
    "$venv/bin/python" -m pip install --quiet --disable-pip-version-check --no-compile -r "$here/requirements.txt"
    cp "$here/requirements.txt" "$venv/requirements.txt"
  } >&2
fi
echo "$venv"
