name: drift

on:
  schedule:
    - cron: "17 3 * * *"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  drift:
    # A refresh needs more than a read-only login, so this job stays away from what branches can reach.
    runs-on: { group: hostform-production }
    environment: drift
    steps:
      - uses: actions/checkout@v6
        with: { persist-credentials: false }
      - uses: actions/setup-node@v6
        with: { node-version: 22 }
      - name: Install hostform
        env:
          HOSTFORM_PACKAGE: ${{ vars.HOSTFORM_PACKAGE }}
        run: |
          sh ci/install.sh
          echo "$PWD/.tools/node_modules/.bin" >> "$GITHUB_PATH"
      - name: Compare the files with the hosts
        env:
          OVIRT_URL: ${{ vars.OVIRT_URL }}
          OVIRT_CAFILE: ${{ vars.OVIRT_CAFILE }}
          OVIRT_USERNAME: ${{ vars.OVIRT_USERNAME }}
          OVIRT_PASSWORD: ${{ secrets.OVIRT_PASSWORD }}
        run: hostform drift --refresh -f fleet/ --format junit > drift.xml
      - if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v6
        with: { name: drift, path: drift.xml, overwrite: true }
