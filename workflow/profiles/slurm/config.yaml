# make reproduce ARGS="--workflow-profile workflow/profiles/slurm"; docs/workflow.md has the steps.
# The rules state their own threads, memory and run time.
executor: slurm
jobs: 50
latency-wait: 60
# Add what your cluster asks for:
# default-resources:
#   slurm_account: my-account
#   slurm_partition: my-partition
