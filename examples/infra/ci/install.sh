#!/bin/sh
# Installs hostform into .tools/. A bare name would fetch whatever holds that name on the npm registry.
set -eu
case ${HOSTFORM_PACKAGE:-} in
  https://*.tgz | git+*://*'#'?*) ;;
  *)
    echo "Set HOSTFORM_PACKAGE to https://.../hostform-VERSION.tgz or to git+https://...#COMMIT." >&2
    exit 1
    ;;
esac
npm install --prefix .tools --no-audit --no-fund "$HOSTFORM_PACKAGE"
