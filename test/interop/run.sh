#!/usr/bin/env bash
# Runs the official oVirt SDK and Ansible against the simulator and hostform, and validates the example pipelines.
# Arguments go to vitest.
set -euo pipefail
cd "$(dirname "$0")/../.."

HOSTFORM_INTEROP_VENV=$(bash test/interop/setup.sh)
export HOSTFORM_INTEROP_VENV
npm run --silent build
exec npx --no-install vitest run --config test/interop/vitest.config.ts "$@"
