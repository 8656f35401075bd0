"""The judge of every schedule. It reads the instance as the user wrote it, and shares no code with any method.

Times are compared exactly, as whole millionths. With `work` they are real numbers, compared to a relative 1e-6.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple

from . import objectives
from .decimals import MILLION, Number, from_millionths, to_millionths
from .errors import InputError, shown
from .model import Instance, Job, has_work
from .schedule import Row, Schedule

TOLERANCE = 1e-6


@dataclass(frozen=True)
class Violation:
    """One broken rule, the jobs that break it, and the times at which they do."""

    rule: str
    jobs: tuple[str, ...]
    message: str

    def __str__(self) -> str:
        return f"{self.rule}: {self.message}"


@dataclass(frozen=True)
class Verdict:
    """`feasible` and `value` judge the schedule. `violations` also holds a result's false claims."""

    feasible: bool
    value: Number | None
    violations: tuple[Violation, ...]
    certified_bound: Number | None = None


class InfeasibleError(InputError):
    """A schedule that was to be used breaks the rules."""

    def __init__(self, violations: list[Violation]) -> None:
        lines = [f"\n  {violation}" for violation in violations[:20]]
        more = f"\n  and {len(violations) - 20} more" if len(violations) > 20 else ""
        super().__init__(f"the schedule is infeasible:{''.join(lines)}{more}")
        self.violations = violations

    def __reduce__(self) -> tuple[type, tuple[list[Violation]]]:
        return InfeasibleError, (self.violations,)


class _Placed(NamedTuple):
    job: Job
    row: Row
    start: Number
    end: Number


def judge(instance: Instance, schedule: Schedule) -> tuple[Fraction | float | None, list[Violation]]:
    """The exact value of `schedule` and no violations, or None and all of them."""
    continuous = has_work(instance)
    jobs = {job.id: job for job in instance.jobs}
    measure = float if continuous else to_millionths
    placed = {
        row.job: _Placed(jobs[row.job], row, measure(row.start), measure(row.end))
        for row in schedule
        if row.job in jobs
    }
    slack = TOLERANCE * max((abs(place.end) for place in placed.values()), default=0) if continuous else 0
    violations = [
        *_each_job_once(instance, schedule, placed),
        *_modes(instance, placed),
        *_releases(placed, slack),
        *_precedences(placed),
        *_machines(instance, placed, slack),
    ]
    if continuous:
        violations += [*_work_done(placed, slack), *_resource(placed, slack)]
    if violations:
        return None, violations
    return (_real_value(instance, placed) if continuous else _exact_value(instance, placed)), []


def _about(rule: str, row: Row, message: str) -> Violation:
    return Violation(rule, (row.job,), f"job {shown(row.job)} {message}")


def _each_job_once(instance: Instance, schedule: Schedule, placed: dict[str, _Placed]) -> Iterator[Violation]:
    if len(placed) < len(schedule):
        yield from (_about("unknown-job", row, "is not in the instance") for row in schedule if row.job not in placed)
        for name, count in Counter(row.job for row in schedule).items():
            if count > 1:
                starts = ", ".join(str(row.start) for row in schedule if row.job == name)
                yield Violation("duplicate", (name,), f"job {shown(name)} is scheduled {count} times, at {starts}")
    may_leave_out = instance.objective == objectives.WEIGHTED_LATE_JOBS
    for job in instance.jobs:
        if job.id not in placed and not (may_leave_out and job.due is not None):
            yield Violation("missing", (job.id,), f"job {shown(job.id)} is not in the schedule")


def _modes(instance: Instance, placed: dict[str, _Placed]) -> Iterator[Violation]:
    machines = {machine.id for machine in instance.machines}
    for job, row, start, end in placed.values():
        if not machines.issuperset(row.machines):
            strangers = [name for name in row.machines if name not in machines]
            yield _about("unknown-machine", row, f"uses machine {shown(strangers[0])}, which is not in the instance")
            continue
        allowed = _durations_on(job, row)
        if not allowed:
            yield _about("mode", row, f"has no mode on the machines {shown(list(row.machines))}")
        elif job.work is None and end - start not in [to_millionths(duration) for duration in allowed]:
            yield _about(
                "duration",
                row,
                f"runs from {row.start} to {row.end}, a length of {from_millionths(int(end - start))}, "
                f"but its duration on {shown(list(row.machines))} is {' or '.join(map(str, allowed))}",
            )
        if job.work is None and row.shares:
            yield _about("shares", row, "has shares, but no work")


def _durations_on(job: Job, row: Row) -> list[Number]:
    if job.modes is not None:
        held = sorted(row.machines)
        return [mode.duration for mode in job.modes if sorted(mode.machines) == held]
    if len(row.machines) != 1:
        return []
    if job.durations is not None:
        return [job.durations[row.machines[0]]] if row.machines[0] in job.durations else []
    return [job.duration or 0]


def _releases(placed: dict[str, _Placed], slack: Number) -> Iterator[Violation]:
    for job, row, start, _ in placed.values():
        if start + slack < to_millionths(job.release):
            yield _about("release", row, f"starts at {row.start}, before its release at {job.release}")


def _precedences(placed: dict[str, _Placed]) -> Iterator[Violation]:
    for job, row, start, _ in placed.values():
        for name in job.after:
            if name not in placed:
                problem = "is left out"
            elif placed[name].end > start:
                problem = f"ends at {placed[name].row.end}"
            else:
                continue
            message = f"job {shown(job.id)} starts at {row.start}, but its predecessor {shown(name)} {problem}"
            yield Violation("precedence", (job.id, name), message)


def _machines(instance: Instance, placed: dict[str, _Placed], slack: Number) -> Iterator[Violation]:
    held = defaultdict(list)
    for place in placed.values():
        if place.end - place.start > slack:
            for name in place.row.machines:
                held[name].append(place)
    for machine in instance.machines:
        queue = sorted(held[machine.id], key=lambda place: place.start)
        yield from _overlaps(machine.id, queue, slack)
        if machine.down:
            yield from _downtime(machine.id, queue, sorted(machine.down))


def _overlaps(machine: str, queue: list[_Placed], slack: Number) -> Iterator[Violation]:
    """Pairs each job with the latest few that it runs into: all pairs could be billions."""
    running: list[_Placed] = []
    for place in queue:
        running = [other for other in running[-20:] if other.end > place.start + slack and other is not place]
        for other in running:
            spans = (f"{shown(row.job)} ({row.start} to {row.end})" for row in (other.row, place.row))
            message = f"jobs {' and '.join(spans)} overlap on machine {shown(machine)}"
            yield Violation("overlap", (other.job.id, place.job.id), message)
        running.append(place)


def _downtime(machine: str, queue: list[_Placed], down: list[tuple[Number, Number]]) -> Iterator[Violation]:
    ahead = 0
    for _, row, start, end in queue:
        while ahead < len(down) and to_millionths(down[ahead][1]) <= start:
            ahead += 1
        if ahead < len(down) and to_millionths(down[ahead][0]) < end:
            stop = f"machine {shown(machine)} is down from {down[ahead][0]} to {down[ahead][1]}"
            yield _about("downtime", row, f"runs from {row.start} to {row.end}, but {stop}")


def _work_done(placed: dict[str, _Placed], slack: Number) -> Iterator[Violation]:
    for job, row, start, end in placed.values():
        done, clock = 0.0, start
        if end < start - slack:
            yield _about("duration", row, f"ends at {row.end}, before its start at {row.start}")
        for begin, until, share in row.shares or ():
            if begin < clock - slack or until < begin - slack or until > end + slack:
                yield _about("shares", row, f"has a share from {begin} to {until}, out of order or outside its run")
            if not -TOLERANCE <= share <= 1 + TOLERANCE:
                yield _about("shares", row, f"has the share {share} from {begin} to {until}, outside 0 to 1")
            # Only time that is new and within the run counts, or slivers under the tolerance would add up.
            length = max(min(until, end) - max(begin, clock), 0)
            done += length * (job.speed or 1) * min(max(share, 0), 1) ** (1 / (job.alpha or 1))
            clock = max(clock, until)
        if done < (job.work or 0) * (1 - TOLERANCE):
            yield _about("work", row, f"does {done:.9g} of its work of {job.work} from {row.start} to {row.end}")


def _resource(placed: dict[str, _Placed], slack: Number) -> Iterator[Violation]:
    pieces = [(*piece, name) for name, place in placed.items() for piece in place.row.shares or ()]
    changes: defaultdict[Number, float] = defaultdict(float)
    for begin, until, share, _ in pieces:
        if until > begin:
            changes[begin] += share
            changes[until] -= share
    times = sorted(changes)
    forgiven = slack / 1000  # room for rounding where one share hands over to the next, in all
    for begin, until, total in zip(times, times[1:], accumulate(changes[time] for time in times)):
        if total > 1 + TOLERANCE:
            forgiven -= until - begin
            if forgiven < 0:
                jobs = tuple(name for low, high, _, name in pieces if low <= begin < high)
                message = f"the shares of {shown(list(jobs))} sum to {total:.9g} from {begin} to {until}"
                yield Violation("resource", jobs, message)


def _real_value(instance: Instance, placed: dict[str, _Placed]) -> float:
    if instance.objective == objectives.MEAN_FLOW_TIME:
        return sum(place.end for place in placed.values()) / len(placed)
    if instance.objective == objectives.MAX_LATENESS:
        return max(end - job.due for job, _, _, end in placed.values() if job.due is not None)
    return max(place.end for place in placed.values())


def _exact_value(instance: Instance, placed: dict[str, _Placed]) -> Fraction:
    ends = [(job, int(end)) for job, _, _, end in placed.values()]
    match instance.objective:
        case objectives.MAKESPAN:
            return Fraction(max(end for _, end in ends), MILLION)
        case objectives.WEIGHTED_COMPLETION:
            return Fraction(sum(to_millionths(job.weight) * end for job, end in ends), MILLION**2)
        case objectives.MEAN_FLOW_TIME:
            return Fraction(sum(end - to_millionths(job.release) for job, end in ends), MILLION * len(ends))
    lateness = [(job, end - to_millionths(job.due)) for job, end in ends if job.due is not None]
    if instance.objective == objectives.MAX_LATENESS:
        return Fraction(max(by for _, by in lateness), MILLION)
    if instance.objective == objectives.WEIGHTED_TARDINESS:
        return Fraction(sum(to_millionths(job.weight) * by for job, by in lateness if by > 0), MILLION**2)
    late = [job for job, by in lateness if by > 0] + [job for job in instance.jobs if job.id not in placed]
    return Fraction(sum(to_millionths(job.weight) for job in late), MILLION)


def value_tolerance(instance: Instance, value: Fraction | Number, schedule: Schedule) -> float:
    """How far a bound may lie from `value` and still meet it: not at all, unless times are real numbers."""
    if not has_work(instance):
        return 0
    scale = min(1, max(row.end for row in schedule))  # a lateness near 0 is a difference of larger times
    return TOLERANCE * max(abs(float(value)), scale)


def leeway(instance: Instance, schedule: Schedule) -> float:
    """How far under the optimum a schedule may get by using the checker's tolerance on each job."""
    return (len(schedule) + 2) * TOLERANCE * max(row.end for row in schedule) if has_work(instance) else 0
