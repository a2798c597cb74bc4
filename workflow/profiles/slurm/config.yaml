# make reproduce ARGS="--workflow-profile workflow/profiles/slurm"; docs/workflow.md has the steps.
executor: slurm
jobs: 50
latency-wait: 60
default-resources:
  mem_mb: 1000
  runtime: 10  # minutes; the longer rules state their own
  # Add what your cluster asks for:
  # slurm_account: my-account
  # slurm_partition: my-partition
