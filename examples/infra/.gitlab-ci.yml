# Needs a runner that reaches the engine, and the variables that hostform's docs/pipelines.md lists.
default:
  image: node:22
  before_script:
    - sh ci/install.sh
    - export PATH="$PWD/.tools/node_modules/.bin:$PATH"

plan:
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event"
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
  environment: production
  # One apply at a time, and a later merge never cancels it.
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
    - if: $CI_PIPELINE_SOURCE == "schedule"
  environment: { name: read-only, action: verify }
  script:
    - hostform drift -f fleet/ --format junit > drift.xml
  artifacts:
    when: always
    reports: { junit: drift.xml }
