"""Doing the runs of a plan that the store lacks."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from dataclasses import dataclass, field, replace
from itertools import groupby

from .planning.plan import Plan, Step
from .records import CRASHED, FAILURES, Record
from .running.pools import Pool
from .store import Store
from .tasks import Task


@dataclass
class Progress:
    """Runs from the store count as done. Seconds are the time limits of the others, as a measure of the work."""

    runs: int
    stored: int
    seconds: float
    done: int = field(init=False)
    failed: int = 0
    seconds_done: float = 0.0

    def __post_init__(self) -> None:
        self.done = self.stored


Watcher = Callable[[Progress], None]


def conduct(
    plan: Plan,
    store: Store,
    open_pool: Callable[[], AbstractContextManager[Pool]],
    memory: float | None,
    watch: Watcher,
) -> None:
    finished = store.finished_keys(memory)
    steps = sorted((step for key, step in plan.steps.items() if key not in finished), key=lambda step: step.wave)
    progress = Progress(len(plan.steps), len(plan.steps) - len(steps), sum(step.task.time_limit for step in steps))
    watch(progress)
    if not steps:
        return
    with open_pool() as pool:
        for _, wave in groupby(steps, key=lambda step: step.wave):
            for record in _wave(list(wave), store, pool, memory):
                step = plan.steps[record.key]
                store.add(record, step.instance, step.method, step.task.seed)
                progress.done += 1
                progress.failed += record.status in FAILURES
                progress.seconds_done += step.task.time_limit
                watch(progress)


def _wave(steps: list[Step], store: Store, pool: Pool, memory: float | None) -> Iterator[Record]:
    tasks: list[Task] = []
    for task, _, _, start_key, _ in steps:
        starter = store.record(start_key) if start_key else None
        start = starter.schedule if starter else None
        if start_key and start is None:
            error = "the method to start from gave no schedule"
            yield Record(key=task.key, status=CRASHED, time_limit=task.time_limit, threads=task.threads, error=error)
        else:
            tasks.append(replace(task, memory=memory, start=start))
    yield from pool(tasks)
