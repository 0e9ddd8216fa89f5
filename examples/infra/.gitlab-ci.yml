# hostform's docs/how-to/pipelines.md says how to set this up.
# A branch can edit this file. What keeps it out is in the settings: the runner hostform and the login are protected.
stages: [change, drift, snapshot, adopt]

# A pipeline that is started by hand asks for these. With no operation, it runs the nightly jobs.
variables:
  OPERATION:
    description: The maintenance to plan
    options: [none, upgrade, upgrade-cluster, replace, reinstall, enroll-certificate, push-passwords]
    value: none
  HOSTS:
    description: Its hosts, or the clusters to upgrade, separated by commas
    value: ""

default:
  image: node:22
  before_script: [sh ci/jobs.sh install]

# Any branch can run its own code here, so this job has no login, and its runner does not reach the engine.
plan:
  stage: change
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event"
  script: [sh ci/jobs.sh plan]
  artifacts:
    paths: [plan/]
    expire_in: 30 days

.production:
  tags: [hostform]
  interruptible: false

apply:
  extends: .production
  stage: change
  rules:
    - if: $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH && $CI_PIPELINE_SOURCE == "push"
  # One apply at a time. Waiting jobs start in any order, which is safe, since only the plan for the newest files is applied.
  resource_group: hostform-apply
  timeout: 6h
  script:
    # The branch as it is now, so that a late or repeated job cannot apply a plan for older files.
    - git fetch --depth 1 origin "refs/heads/$CI_DEFAULT_BRANCH"
    - git checkout --quiet --detach FETCH_HEAD
    - sh ci/jobs.sh apply

plan-maintenance:
  extends: .production
  stage: change
  rules:
    - if: $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH && $CI_PIPELINE_SOURCE == "web" && $OPERATION != "none"
  script: [sh ci/jobs.sh plan-maintenance]
  artifacts:
    paths: [maintenance/]
    expire_in: 7 days

# Start it once you have read the plan. That accepts its hazards.
apply-maintenance:
  extends: .production
  stage: change
  needs: [plan-maintenance]
  rules:
    - if: $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH && $CI_PIPELINE_SOURCE == "web" && $OPERATION != "none"
      when: manual
  resource_group: hostform-apply
  timeout: 6h
  script: [sh ci/jobs.sh apply-maintenance]

drift:
  extends: .production
  stage: drift
  rules:
    - if: $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH && $CI_PIPELINE_SOURCE =~ /^(schedule|web)$/ && $OPERATION == "none"
  script: [sh ci/jobs.sh drift]
  artifacts:
    when: always
    reports: { junit: drift.xml }

# It also follows each change, even a failed one, so that the next request is planned from what that left.
snapshot:
  extends: .production
  stage: snapshot
  rules:
    - if: $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH
      when: always
  script: [sh ci/jobs.sh snapshot]
  artifacts:
    paths: [snapshot/]
    expire_in: 35 days

adopt:
  extends: .production
  stage: adopt
  rules:
    - if: $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH && $CI_PIPELINE_SOURCE =~ /^(schedule|web)$/ && $OPERATION == "none"
      when: on_failure
  script: [sh ci/jobs.sh adopt]
