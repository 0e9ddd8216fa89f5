# Needs the runners, environments and variables that hostform's docs/pipelines.md lists.
# A branch can edit this file and name any tag or environment. What keeps it out is in the project's settings: protect
# the runner hostform-production, and the environments production and drift with all their variables.
default:
  image: node:22
  before_script:
    - sh ci/install.sh
    - export PATH="$PWD/.tools/node_modules/.bin:$PATH"

plan:
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event"
  # Any branch can run its own code here, so no job with other secrets may use this runner.
  tags: [hostform-review]
  environment: { name: read-only, action: verify }
  script:
    - hostform validate -f fleet/
    - mkdir -p plan
    - git rev-parse HEAD:fleet > plan/fleet.id
    - hostform plan -f fleet/ --out plan/plan.json --format markdown > plan/comment.md
    - node ci/gitlab.mjs comment
    - node ci/check-hazards.mjs
  artifacts:
    paths: [plan/]
    expire_in: 30 days

apply:
  rules:
    - if: $CI_PIPELINE_SOURCE == "push" && $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH
  tags: [hostform-production]
  environment: production
  # One apply at a time, and a later merge never cancels it. Waiting jobs start in any order, which is safe, since
  # check-files.sh passes only the plan for the newest files.
  resource_group: hostform-apply
  interruptible: false
  timeout: 6h
  script:
    # The branch as it is now, so that a late or repeated job cannot apply a plan for older files.
    - git fetch --depth 1 origin "$CI_DEFAULT_BRANCH"
    - git checkout --quiet --detach FETCH_HEAD
    - node ci/gitlab.mjs fetch-plan
    - sh ci/check-files.sh
    - hostform apply plan/plan.json

# Add a nightly pipeline schedule for the default branch.
drift:
  rules:
    - if: $CI_PIPELINE_SOURCE == "schedule" && $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH
  # A refresh needs more than a read-only login, so this job stays away from what branches can reach.
  tags: [hostform-production]
  environment: { name: drift, action: verify }
  script:
    - hostform drift --refresh -f fleet/ --format junit > drift.xml
  artifacts:
    when: always
    reports: { junit: drift.xml }
