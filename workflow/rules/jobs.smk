# One rule for each job of the plan. flareseis/pipeline/plan.py explains how they are kept fresh.

# A job on a cluster node reads this file again, and must leave the orders as they are.
if workflow.is_main_process:
    with plain_errors():
        plan.prepare()


def declared_input(job, file):
    return ancient(file) if job.fresh else file


def declared_output(path):
    (file,) = plan.paths([path])
    if path not in plan.captions:
        return file
    category, caption = plan.captions[path]
    return report(file, caption=str(caption), category=category)


for job in plan.jobs.values():

    rule:
        name:
            job.name
        input:
            [declared_input(job, file) for file in plan.inputs(job)],
            order=declared_input(job, str(job.order)),
        output:
            [declared_output(path) for path in job.writes],
            str(job.receipt),
        log:
            plan.paths([f"results/logs/{job.name}.log"]),
        benchmark:
            plan.paths([f"results/benchmarks/{job.name}.tsv"])[0]
        conda:
            str(PROJECT / "environment.yml")
        threads: 1
        resources:
            mem_mb=1000,
            runtime=job.minutes,
        shell:
            "python3 -m flareseis.pipeline.job {input.order:q} 2>&1 | tee {log:q}"
