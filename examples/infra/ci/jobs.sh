#!/bin/sh
# The pipeline's jobs, which are the same on GitHub and GitLab. Usage: sh ci/jobs.sh JOB
set -eu
PATH=$PWD/.tools/node_modules/.bin:$PATH

fail() {
  echo "$*" >&2
  exit 1
}

case ${1:-} in
install)
  # A bare name would fetch whatever holds that name on the npm registry.
  case ${HOSTFORM_PACKAGE:-} in
  https://*.tgz | git+*://*'#'?*) npm install --prefix .tools --no-audit --no-fund "$HOSTFORM_PACKAGE" ;;
  *) fail "Set HOSTFORM_PACKAGE to https://.../hostform-VERSION.tgz or to git+https://...#COMMIT." ;;
  esac
  ;;

plan)
  mkdir -p plan
  node ci/review.mjs newest-snapshot >plan/snapshot.id
  node ci/review.mjs fetch-snapshot
  hostform plan -f fleet/ --snapshot snapshot/snapshot.json --out plan/plan.json --format markdown >plan/comment.md
  node ci/review.mjs comment
  # These two come after the comment, so that it shows what they fail on.
  hostform validate -f fleet/ --strict
  node ci/review.mjs check-hazards
  ;;

apply)
  node ci/review.mjs fetch-reviewed-plan
  node ci/review.mjs fetch-snapshot
  # A branch made the reviewed plan. It counts only if the merged files and the protected snapshot give the same one.
  hostform plan -f fleet/ --snapshot snapshot/snapshot.json --out plan.json >/dev/null
  cmp -s plan.json plan/plan.json ||
    fail "The branch's files now give another plan than the one that was reviewed. Nothing was written." \
      "Unless a later merge is waiting to be applied, open a new request to get a new plan."
  exec hostform apply plan.json
  ;;

plan-maintenance)
  [ -n "${HOSTS:-}" ] || fail "Name the hosts for this maintenance."
  case $OPERATION in
  upgrade | replace | reinstall | enroll-certificate) set -- --target="$HOSTS" --"$OPERATION=$HOSTS" ;;
  push-passwords) set -- --target="$HOSTS" --push-passwords ;;
  upgrade-cluster) set -- --cluster="$HOSTS" --upgrade-cluster="$HOSTS" ;;
  *) fail "There is no operation $OPERATION." ;;
  esac
  mkdir -p maintenance
  hostform plan -f fleet/ "$@" --out maintenance/plan.json
  ;;

apply-maintenance)
  # GitLab hands the plan on within a pipeline. On GitHub it comes from an earlier run.
  [ -z "${PLANNED_RUN:-}" ] || node ci/review.mjs fetch-maintenance
  hazards=$(node ci/review.mjs maintenance-hazards)
  exec hostform apply maintenance/plan.json ${hazards:+--allow "$hazards"}
  ;;

drift)
  hostform drift -f fleet/ --refresh --fail-on degraded,unhealthy --format junit >drift.xml
  ;;

snapshot)
  mkdir -p snapshot
  hostform snapshot -f fleet/ >snapshot/snapshot.json
  ;;

adopt)
  # The report says who and when. Its exit code 2 is the drift that this job is here for.
  hostform drift -f fleet/ --format markdown >drift.md || [ $? = 2 ]
  cat drift.md
  hostform adopt -f fleet/ --write
  git add fleet
  git diff --cached --quiet || node ci/review.mjs propose
  ;;

*) fail "There is no job ${1:-}." ;;
esac
