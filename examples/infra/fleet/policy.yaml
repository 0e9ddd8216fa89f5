# The engine's URL and login come from the pipeline's OVIRT_* variables, so there is no engine block.
version: 1

rollout: { maxUnavailable: 1, drain: when-needed }

# The pull request that needs a hazard adds it here, where reviewers see it. The next one takes it out again.
allow: []
