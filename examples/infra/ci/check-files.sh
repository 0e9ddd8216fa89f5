#!/bin/sh
# hostform checks a saved plan against the engine. This checks it against the files, which apply never reads.
set -eu
if [ "$(cat plan/fleet.id)" != "$(git rev-parse HEAD:fleet)" ]; then
  echo "The reviewed plan was made from other files than the branch has now. Nothing was written." >&2
  echo "Unless a later merge is waiting to be applied, open a new request to get a new plan." >&2
  exit 1
fi
