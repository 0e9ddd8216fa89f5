name: apply

on:
  push:
    branches: [main]

permissions:
  actions: read
  contents: read
  pull-requests: read

# One apply at a time. A later merge never cancels the one that is running, but it does replace one that is waiting.
# That is safe, since check-files.sh passes only the plan for the newest files.
concurrency:
  group: hostform-apply
  cancel-in-progress: false

jobs:
  apply:
    # Limit this group to apply.yml and drift.yml of main. A label would not keep a branch's job out.
    runs-on: { group: hostform-production }
    environment: production
    steps:
      # The branch as it is now, so that a late or repeated job cannot apply a plan for older files.
      - uses: actions/checkout@v6
        with: { ref: main, persist-credentials: false }
      - uses: actions/setup-node@v6
        with: { node-version: 22 }
      - name: Install hostform
        env:
          HOSTFORM_PACKAGE: ${{ vars.HOSTFORM_PACKAGE }}
        run: |
          sh ci/install.sh
          echo "$PWD/.tools/node_modules/.bin" >> "$GITHUB_PATH"
      - name: Fetch the reviewed plan
        env:
          GH_TOKEN: ${{ github.token }}
        run: node ci/github.mjs
      - run: sh ci/check-files.sh
      - name: Apply
        env:
          OVIRT_URL: ${{ vars.OVIRT_URL }}
          OVIRT_CAFILE: ${{ vars.OVIRT_CAFILE }}
          OVIRT_USERNAME: ${{ vars.OVIRT_USERNAME }}
          OVIRT_PASSWORD: ${{ secrets.OVIRT_PASSWORD }}
          NODE_ROOT_PASSWORD: ${{ secrets.NODE_ROOT_PASSWORD }}
        # With exec, a cancellation signals hostform and not the shell.
        run: exec hostform apply plan/plan.json
