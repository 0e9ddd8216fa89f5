name: apply

on:
  push:
    branches: [main]

permissions:
  actions: read
  contents: read
  pull-requests: read

# One apply at a time, and a later merge never cancels the one that is running.
concurrency:
  group: hostform-apply
  cancel-in-progress: false

jobs:
  apply:
    runs-on: self-hosted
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
        # The newest run posted the last comment. An older plan is never used in its place.
        run: |
          head=$(gh api "repos/$GITHUB_REPOSITORY/commits/$GITHUB_SHA/pulls" \
            --jq 'map(select(.merged_at)) | .[0].head.sha // empty')
          : "${head:?this commit came from no pull request, so it has no reviewed plan}"
          run=$(gh run list --workflow plan.yml --event pull_request --commit "$head" --limit 1 \
            --json conclusion,databaseId --jq '.[] | select(.conclusion == "success") | .databaseId')
          : "${run:?the last plan of the pull request did not succeed}"
          gh run download "$run" --name plan --dir plan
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
