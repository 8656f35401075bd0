"""`Study`: instances × methods × seeds, run into a folder and scored against the best bounds."""

import os
import tomllib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from ..hybrid.solving import DEFAULT_SECONDS, available_cores
from ..instances.decimals import real, whole
from ..instances.errors import InputError, located, require, require_keys, shown
from ..instances.formats.text import read_text
from ..instances.status import log
from .conducting import Watcher, conduct
from .planning.cases import load_cases
from .planning.entrants import Entrant, load_entrants, split_specs
from .planning.grids import is_list
from .planning.plan import Plan, make_plan
from .running.pools import Pool, dask_pool, local_pool
from .store import Store, writing

if TYPE_CHECKING:
    from .reporting.report import Report

STUDY_FORMAT = 1
PathLike = str | os.PathLike[str]


@dataclass(frozen=True, init=False)
class Study:
    """The keys are those of a study file; docs/studies.md describes them. Paths are relative to `folder`."""

    instances: Sequence[Any]
    methods: Sequence[Any] = ("greedy", "search")
    seeds: Any = 1
    time_limit: float = DEFAULT_SECONDS
    threads: int = 1
    memory: float | None = None
    workers: int = 1
    scheduler: str | None = None
    fail_above: float | None = None
    reference: Any = "hybrid"
    target: float = 0.01
    title: str = "Comparison of scheduling methods"
    out: PathLike | None = None
    folder: PathLike = "."
    format: int | str | None = None  # a number is the study's own format, a name that of its instances
    machines: Any = None
    objective: str | None = None
    down: PathLike | None = None
    index: Any = None

    def __init__(self, **keys: Any) -> None:
        keys = {key.replace("-", "_"): value for key, value in keys.items()}
        require_keys(keys, [key.name for key in fields(self)], needed=["instances"])
        vars(self).update({key: value for key, value in keys.items() if value is not None or key in _MAY_BE_NONE})
        self._settle()

    @classmethod
    def read(cls, path: PathLike, **changes: Any) -> Self:
        """Read a study file. `changes` replace its keys."""
        with located(os.fspath(path)):
            try:
                keys = {key.replace("-", "_"): value for key, value in tomllib.loads(read_text(Path(path))).items()}
            except (tomllib.TOMLDecodeError, RecursionError) as error:
                raise InputError(f"not valid TOML: {error}") from None
            require(isinstance(keys.get("folder", ""), str), "folder must be text")
            return cls(**{**keys, "folder": Path(path).parent / keys.get("folder", ""), **changes})

    def run(self, out: PathLike | None = None) -> "Report":
        """Do the runs that the folder `out` lacks, then write the tables, the plots and report.html there."""
        folder = out_folder(self, out)
        with carried_out(self, folder):
            from .reporting.report import write_report  # seconds of imports, for which no error need wait

            return write_report(folder)

    def _settle(self) -> None:
        is_known = isinstance(self.format, str) or self.format in (None, STUDY_FORMAT)
        require(is_known, f"format {shown(self.format)} is unknown; this Tightspan reads format {STUDY_FORMAT}")
        for name in ("scheduler", "title", "out", "folder", "objective", "down"):
            value = getattr(self, name)
            require(isinstance(value, str | os.PathLike | None), f"{name} must be text, not {shown(value)}")
        vars(self).update(
            instances=_entries(self.instances, "instances"),
            methods=_entries(split_specs(self.methods) if isinstance(self.methods, str) else self.methods, "methods"),
            seeds=_seeds(self.seeds),
            time_limit=float(real(self.time_limit, "time_limit", 0)),
            threads=whole(self.threads, "threads", 1, 4096),
            workers=whole(self.workers, "workers", 1, 4096),
            memory=None if self.memory is None else float(real(self.memory, "memory", 0.01)),
            fail_above=None if self.fail_above is None else float(real(self.fail_above, "fail_above", 0)),
            target=float(real(self.target, "target", 0)),
        )


_MAY_BE_NONE = ("instances", "reference")


def out_folder(study: Study, out: PathLike | None) -> Path:
    if out is None and study.out is None:
        raise InputError("a study needs a folder for its results: give --out, or the key out")
    return Path(study.folder, study.out or "") if out is None else Path(out)


@contextmanager
def carried_out(study: Study, out: Path, watch: Watcher = lambda progress: None) -> Iterator[Store]:
    """Do the runs, and keep other studies out of the folder for the block. Bad input is refused before it is made."""
    plan = plan_of(study)
    about = {name: getattr(study, name) for name in ("title", "target", "fail_above")}
    about |= {"methods": plan.methods, "starts": plan.starts}
    instances = {loaded.case.digest: loaded.packed for loaded in plan.cases}
    with writing(out) as store:
        store.set_plan([loaded.case for loaded in plan.cases], instances, plan.slots, about)
        conduct(plan, store, lambda: _pool(study, plan), study.memory, watch)
        yield store


def plan_of(study: Study) -> Plan:
    folder = Path(study.folder)
    entrants = load_entrants(study.methods, folder, study.time_limit, study.threads)
    reference = _reference(study)
    reading = {name: getattr(study, name) for name in ("machines", "objective", "down", "index")}
    reading["format"] = study.format if isinstance(study.format, str) else None
    cases = load_cases(study.instances, folder, {key: value for key, value in reading.items() if value is not None})
    require(cases, "there is no instance")
    return make_plan(cases, entrants, reference, study.seeds)


def _reference(study: Study) -> Entrant | None:
    if study.reference in (None, False, "none"):
        return None
    entry = "hybrid" if study.reference is True else study.reference
    if isinstance(entry, Mapping) and "command" not in entry:
        entry = {"method": "hybrid", **entry}
    with located("reference"):
        reference, *others = load_entrants([entry], Path(study.folder), study.time_limit, study.threads)
        require(not others, "it must be one method, not a grid")
    return reference


def _pool(study: Study, plan: Plan) -> AbstractContextManager[Pool]:
    if study.scheduler:
        return dask_pool(study.scheduler)
    threads, cores = max(step.task.threads for step in plan.steps.values()), available_cores()
    if study.workers * threads > cores:
        message = "workers × threads = %d × %d exceeds the %d cores here: runs will slow each other, and gaps suffer"
        log.warning(message, study.workers, threads, cores)
    return local_pool(study.workers)


def _entries(given: Any, name: str) -> tuple[Any, ...]:
    entries = tuple(given) if is_list(given) else () if given is None else (given,)
    require(entries, f"there are no {name}")
    return entries


def _seeds(given: Iterable[object] | object) -> tuple[int, ...]:
    """A count, or the seeds themselves."""
    if not (isinstance(given, Iterable) and is_list(given)):
        return tuple(range(whole(given, "seeds", 1, 10**6)))
    return tuple(sorted({whole(seed, "a seed") for seed in _entries(given, "seeds")}))
