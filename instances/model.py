"""A shop as its user describes it, in the user's units. Every object validates itself and is immutable."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, fields
from functools import cached_property
from numbers import Real
from typing import Any, TypeVar

from .building import all_built, built
from .decimals import Number, from_millionths, real, to_millionths, whole
from .errors import InputError, located, require, shown, unknown
from .fields import FrozenDict, assign, identifier, identifiers, listed
from .limits import MAX_JOBS, MAX_MACHINES, MAX_MAGNITUDE
from .objectives import MAKESPAN, MAX_LATENESS
from .validation import validate

T = TypeVar("T")


class _SixPlaces:
    """Rounds times and weights to six decimal places, and remembers whether that changed any."""

    rounded = False

    def _decimal(self, value: object, name: str, least: float = 0) -> Number:
        if type(value) is int and 0 <= value <= MAX_MAGNITUDE:
            return value
        number = real(value, name, least)
        if type(number) is int:
            return number
        kept = from_millionths(to_millionths(number))
        if kept != number:
            assign(self, rounded=True)
        return kept


@dataclass(frozen=True)
class Machine(_SixPlaces):
    """A machine does one job at a time, and nothing in the half-open periods of `down`."""

    id: str
    down: Sequence[tuple[Number, Number]] = ()

    def __post_init__(self) -> None:
        assign(self, id=identifier(self.id, "a machine's id"))
        with located(f"machine {shown(self.id)}"):
            assign(self, down=tuple(self._period(period) for period in listed(self.down, "down")))

    def _period(self, period: object) -> tuple[Number, Number]:
        ends = [self._decimal(time, "a time in down") for time in listed(period, "each period in down")]
        if len(ends) != 2:
            raise InputError(f"a period in down must be [from, to], not {shown(period)}")
        if ends[0] >= ends[1]:
            raise InputError(f"the period {ends} in down must end after it begins")
        return ends[0], ends[1]


@dataclass(frozen=True)
class Mode(_SixPlaces):
    """One way to do a job: it holds all of `machines` for `duration`."""

    machines: Sequence[str]
    duration: Number

    def __post_init__(self) -> None:
        machines = identifiers(self.machines, "machines")
        require(machines, "a mode names no machine")
        if len(set(machines)) < len(machines):
            raise InputError(f"a mode names a machine twice: {shown(list(machines))}")
        assign(self, machines=machines, duration=self._decimal(self.duration, "duration"))


@dataclass(frozen=True)
class Job(_SixPlaces):
    """A job, with exactly one of `duration`, `durations`, `modes` and `work`."""

    id: str
    duration: Number | None = None
    _: KW_ONLY
    durations: Mapping[str, Number] | None = None
    modes: Sequence[Mode] | None = None
    work: Number | None = None
    alpha: Number | None = None
    speed: Number | None = None
    release: Number = 0
    due: Number | None = None
    weight: Number = 1
    after: Sequence[str] = ()

    def __post_init__(self) -> None:
        assign(self, id=identifier(self.id, "a job's id"))
        with located(f"job {shown(self.id)}"):
            self._settle_length()
            assign(
                self,
                release=self._decimal(self.release, "release"),
                due=None if self.due is None else self._decimal(self.due, "due", least=float("-inf")),
                weight=self._decimal(self.weight, "weight"),
                after=tuple(dict.fromkeys(identifiers(self.after, "after"))),
            )

    def _settle_length(self) -> None:
        given = [key for key in ("duration", "durations", "modes", "work") if getattr(self, key) is not None]
        require(given, "needs one of duration, durations, modes and work")
        if len(given) > 1:
            raise InputError(f"has {' and '.join(given)}, but may have only one of them")
        if self.work is not None:
            self._settle_work()
            return
        require(self.alpha is None and self.speed is None, "alpha and speed apply only to a job with work")
        if self.duration is not None:
            assign(self, duration=self._decimal(self.duration, "duration"))
        elif self.durations is not None:
            require(isinstance(self.durations, Mapping), "durations must map each machine to a duration")
            require(self.durations, "no machine can do it: durations is empty")
            durations = FrozenDict(
                (identifier(machine, "a machine in durations"), self._decimal(duration, f"the duration on {machine}"))
                for machine, duration in self.durations.items()
            )
            require(len(durations) == len(self.durations), "durations names a machine twice")
            assign(self, durations=durations)
        else:
            modes = tuple(built(Mode, mode) for mode in listed(self.modes, "modes"))
            require(modes, "no machine can do it: modes is empty")
            assign(self, modes=modes, rounded=any(mode.rounded for mode in modes))

    def _settle_work(self) -> None:
        assign(self, work=real(self.work, "work", 0))
        for name in ("alpha", "speed"):
            value = 1 if getattr(self, name) is None else real(getattr(self, name), name)
            require(value > 0, f"{name} must be above 0, but is {value}")
            assign(self, **{name: value})
        real((self.work or 0) / (self.speed or 1), "work divided by speed")


@dataclass(frozen=True, init=False)
class Instance:
    """Machines, jobs and an objective. `machines` may be a count, or hold ids in place of `Machine`s.

    `notes` says what was changed or ignored on the way in, such as rounded numbers.
    """

    machines: tuple[Machine, ...]
    jobs: tuple[Job, ...]
    objective: str
    name: str
    notes: tuple[str, ...] = field(compare=False, repr=False)

    def __init__(
        self,
        machines: int | Sequence[Machine | str | Mapping[str, Any]],
        jobs: Sequence[Job | Mapping[str, Any]],
        objective: str = MAKESPAN,
        name: str = "",
        *,
        notes: Sequence[str] = (),
    ) -> None:
        require(isinstance(name, str), f"name must be text, not {shown(name)}")
        name = identifier(name, "name") if name.strip() else ""
        assign(self, machines=machines_of(machines), jobs=jobs_of(jobs), objective=objective, name=name)
        validate(self)
        assign(self, notes=tuple(dict.fromkeys([*notes, *self._rounding_note(), *self._unused_with_work()])))

    def modes(self, job: Job | str) -> tuple[Mode, ...]:
        """Any job's modes in one form. A `work` job's have the duration that it takes with the whole resource."""
        if not isinstance(job, Job):
            if job not in self._jobs_by_id:
                raise unknown("job", job, self._jobs_by_id)
            job = self._jobs_by_id[job]
        if job.modes is not None:
            return tuple(job.modes)
        if job.durations is not None:
            return tuple(Mode((machine,), duration) for machine, duration in job.durations.items())
        duration = (job.work or 0) / (job.speed or 1) if job.duration is None else job.duration
        return tuple(Mode((machine.id,), duration) for machine in self.machines)

    @cached_property
    def _jobs_by_id(self) -> dict[str, Job]:
        return {job.id: job for job in self.jobs}

    def _rounding_note(self) -> list[str]:
        places = [f"job {shown(job.id)}" for job in self.jobs if job.rounded]
        places += [f"machine {shown(machine.id)}" for machine in self.machines if machine.rounded]
        more = f" and {len(places) - 1} more" if len(places) > 1 else ""
        return [f"numbers were rounded to six decimal places, in {places[0]}{more}"] if places else []

    def _unused_with_work(self) -> list[str]:
        jobs = self.jobs if has_work(self) else ()
        unused = {
            "weight": any(job.weight != 1 for job in jobs),
            "due": self.objective != MAX_LATENESS and any(job.due is not None for job in jobs),
        }
        return [f"{key} has no effect on {self.objective}" for key, is_given in unused.items() if is_given]

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}: {len(self.jobs)} jobs, {len(self.machines)} machines, {self.objective}>"


def has_work(instance: Instance) -> bool:
    return instance.jobs[0].work is not None


def renamed(instance: Instance, name: str) -> Instance:
    """Unlike `dataclasses.replace`, this does not validate the instance again."""
    twin = object.__new__(Instance)
    assign(twin, **{key.name: getattr(instance, key.name) for key in fields(Instance)} | {"name": name})
    return twin


def once_per_instance(derive: Callable[[Instance], T]) -> Callable[[Instance], T]:
    """Cache `derive` on the instance itself, which is too large to hash for each look-up."""
    key = f"_{derive.__module__}.{derive.__qualname__}"

    def derived(instance: Instance) -> T:
        if key not in vars(instance):
            vars(instance)[key] = derive(instance)
        return vars(instance)[key]

    derived.__doc__ = derive.__doc__
    return derived


def jobs_of(jobs: object) -> tuple[Job, ...]:
    return all_built(Job, listed(jobs, "jobs"), "job", MAX_JOBS)


def machines_of(machines: object) -> tuple[Machine, ...]:
    if isinstance(machines, Real):
        count = whole(machines, "the number of machines", 1, MAX_MACHINES)
        return tuple(Machine(f"M{number}") for number in range(1, count + 1))
    named = [{"id": item} if isinstance(item, str) else item for item in listed(machines, "machines")]
    return all_built(Machine, named, "machine", MAX_MACHINES)
