# Needs the runners, environments and variables that hostform's docs/pipelines.md lists.
name: plan

# No path filter: every merge is applied, so every pull request needs a plan.
on:
  pull_request:
    branches: [main]

permissions:
  contents: read
  pull-requests: write

# So that the last comment is the plan of the last push.
concurrency:
  group: hostform-plan-${{ github.event.pull_request.number }}
  cancel-in-progress: true

jobs:
  plan:
    # Any branch can run its own code here, so no job with other secrets may use these runners.
    runs-on: { group: hostform-review }
    environment: read-only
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
      - run: hostform validate -f fleet/
      - name: Plan
        env:
          OVIRT_URL: ${{ vars.OVIRT_URL }}
          OVIRT_CAFILE: ${{ vars.OVIRT_CAFILE }}
          OVIRT_USERNAME: ${{ vars.OVIRT_USERNAME }}
          OVIRT_PASSWORD: ${{ secrets.OVIRT_PASSWORD }}
        run: |
          mkdir -p plan
          git rev-parse HEAD:fleet > plan/fleet.id
          hostform plan -f fleet/ --out plan/plan.json --format markdown > plan/comment.md
      - uses: actions/upload-artifact@v6
        with: { name: plan, path: plan/, retention-days: 30, overwrite: true }
      - name: Comment
        env:
          GH_TOKEN: ${{ github.token }}
          NUMBER: ${{ github.event.pull_request.number }}
        # The text travels as a file, so no shell ever reads it.
        run: gh pr comment "$NUMBER" --body-file plan/comment.md
      - run: node ci/check-hazards.mjs
