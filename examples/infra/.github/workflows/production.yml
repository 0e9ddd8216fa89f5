# All that reaches the engine. hostform's docs/how-to/pipelines.md says how to set this up.
# A branch can edit this file. What keeps it out is in the settings: the runner group is limited to this workflow on
# main, and so is the environment.
name: production

on:
  push:
    branches: [main]
  schedule:
    - cron: "17 3 * * *"
  # With no input, this runs the nightly job.
  workflow_dispatch:
    inputs:
      operation:
        description: The maintenance to plan
        type: choice
        options: [none, upgrade, upgrade-cluster, replace, reinstall, enroll-certificate, push-passwords]
        default: none
      hosts:
        description: Its hosts, or the clusters to upgrade, separated by commas
      planned-run:
        description: Or the id of a run whose maintenance plan you have read, to apply it and accept its hazards

permissions: {}

env:
  HOSTFORM_PACKAGE: ${{ vars.HOSTFORM_PACKAGE }}
  OVIRT_URL: ${{ vars.OVIRT_URL }}
  OVIRT_CAFILE: ${{ vars.OVIRT_CAFILE }}
  OVIRT_USERNAME: ${{ vars.OVIRT_USERNAME }}

jobs:
  change:
    if: github.event_name == 'push' || inputs.planned-run || (inputs.operation && inputs.operation != 'none')
    runs-on: { group: hostform }
    environment: production
    permissions: { actions: read, contents: read, pull-requests: read }
    # A later merge never cancels the apply that is running, but it does replace one that is waiting. That is safe,
    # since only the plan for the newest files is applied.
    concurrency:
      group: hostform-${{ github.event_name }}
      cancel-in-progress: false
    steps:
      # The branch as it is now, so that a late or repeated job cannot apply a plan for older files.
      - uses: actions/checkout@v6
        with: { ref: refs/heads/main, fetch-depth: 0, persist-credentials: false }
      - uses: actions/setup-node@v6
        with: { node-version: 22 }
      - run: sh ci/jobs.sh install
      # With exec, a cancellation signals hostform and not the shell.
      - run: exec sh ci/jobs.sh "$JOB"
        env:
          JOB: ${{ github.event_name == 'push' && 'apply' || inputs.planned-run && 'apply-maintenance' || 'plan-maintenance' }}
          OPERATION: ${{ inputs.operation }}
          HOSTS: ${{ inputs.hosts }}
          PLANNED_RUN: ${{ inputs.planned-run }}
          GH_TOKEN: ${{ github.token }}
          OVIRT_PASSWORD: ${{ secrets.OVIRT_PASSWORD }}
          # Add any other secret that your files name.
          NODE_ROOT_PASSWORD: ${{ secrets.NODE_ROOT_PASSWORD }}
          BMC_PASSWORD: ${{ secrets.BMC_PASSWORD }}
      - if: github.event_name != 'push' && !inputs.planned-run
        uses: actions/upload-artifact@v6
        with: { name: maintenance, path: maintenance/, retention-days: 7 }

  # It also follows each change, even a failed one, so that the next request is planned from what that left.
  nightly:
    needs: change
    if: always()
    runs-on: { group: hostform }
    environment: production
    permissions: { contents: write, pull-requests: write }
    steps:
      - uses: actions/checkout@v6
        with: { persist-credentials: false }
      - uses: actions/setup-node@v6
        with: { node-version: 22 }
      - run: sh ci/jobs.sh install
      - id: drift
        if: needs.change.result == 'skipped'
        run: sh ci/jobs.sh drift
        env:
          OVIRT_PASSWORD: ${{ secrets.OVIRT_PASSWORD }}
      - id: snapshot
        if: ${{ !cancelled() }}
        run: sh ci/jobs.sh snapshot
        env:
          OVIRT_PASSWORD: ${{ secrets.OVIRT_PASSWORD }}
      - if: ${{ !cancelled() && steps.snapshot.outcome == 'success' }}
        uses: actions/upload-artifact@v6
        with: { name: snapshot, path: snapshot/, retention-days: 35, overwrite: true }
      - if: ${{ !cancelled() && steps.drift.outcome == 'failure' }}
        uses: actions/upload-artifact@v6
        with: { name: drift, path: drift.xml, overwrite: true }
      - if: ${{ !cancelled() && steps.drift.outcome == 'failure' }}
        run: sh ci/jobs.sh adopt
        env:
          OVIRT_PASSWORD: ${{ secrets.OVIRT_PASSWORD }}
          GH_TOKEN: ${{ github.token }}
