def deal(instance, run, lanes, skip=()):
    jobs = [job.id for job in instance.jobs if job.id not in skip]
    return {machine.id: jobs[lane::lanes] for lane, machine in enumerate(instance.machines[:lanes])}
