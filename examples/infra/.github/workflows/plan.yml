# hostform's docs/how-to/pipelines.md says how to set this up.
name: plan

# No path filter: every merge is applied, so every pull request needs a plan.
on:
  pull_request:
    branches: [main]

permissions:
  actions: read
  contents: read
  pull-requests: write

# So that the last comment is the plan of the last push.
concurrency:
  group: hostform-plan-${{ github.event.pull_request.number }}
  cancel-in-progress: true

jobs:
  plan:
    # Any branch can run its own code here, so this job has no login, and its runner does not reach the engine.
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
        with: { persist-credentials: false }
      - uses: actions/setup-node@v6
        with: { node-version: 22 }
      - run: sh ci/jobs.sh install
        env:
          HOSTFORM_PACKAGE: ${{ vars.HOSTFORM_PACKAGE }}
      - run: sh ci/jobs.sh plan
        env:
          GH_TOKEN: ${{ github.token }}
          REQUEST: ${{ github.event.pull_request.number }}
      - uses: actions/upload-artifact@v6
        with: { name: plan, path: plan/, retention-days: 30, overwrite: true }
