"""Instances × methods × seeds, and the key of each run."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from ...hybrid.methods import HYBRID
from ...instances.errors import InputError, located, require, shown, unknown
from ...instances.status import log
from ..packing import digest
from ..records import Slot
from ..tasks import Command, Task
from .cases import READING_KEYS, Loaded, load_cases
from .entrants import Entrant, load_entrants

if TYPE_CHECKING:
    from ..study import Study

REFERENCE = "reference"


class Step(NamedTuple):
    """A run to do. One that starts from another's result is in a later wave."""

    task: Task
    instance: str  # the digest
    method: str  # the identity, as JSON
    start_key: str | None
    wave: int


@dataclass(frozen=True)
class Plan:
    cases: list[Loaded]
    methods: list[str]
    starts: dict[str, str]  # which method starts from which
    slots: list[Slot]
    steps: dict[str, Step]  # by key: slots that differ only in their names share one


def plan_of(study: "Study") -> Plan:
    reading = {name: getattr(study, name) for name in READING_KEYS if getattr(study, name) is not None}
    if not isinstance(study.format, str):  # the study's own
        reading.pop("format", None)
    try:
        entrants = load_entrants(study.methods, Path(study.folder), study.time_limit, study.threads)
        reference = _reference(study)
        cases = load_cases(study.instances, Path(study.folder), reading)
    except OSError as error:
        raise InputError(f"{error.filename}: cannot be read: {error.strerror}") from None
    return _plan(cases, entrants, reference, study.seeds)


def _reference(study: "Study") -> Entrant | None:
    if study.reference in (None, False, "none"):
        return None
    entry = HYBRID if study.reference is True else study.reference
    if isinstance(entry, Mapping) and "command" not in entry:
        entry = {"method": HYBRID, **entry}
    with located(REFERENCE):
        reference, *others = load_entrants([entry], Path(study.folder), study.time_limit, study.threads)
        require(not others, "it must be one method, not a grid")
    return reference


def _plan(cases: list[Loaded], entrants: list[Entrant], reference: Entrant | None, seeds: Sequence[int]) -> Plan:
    entrants, reference_name = _with_reference(entrants, reference)
    entrants = [replace(entrant, start_from=_starter(entrant, reference_name)) for entrant in entrants]
    planner = _Planner({entrant.name: entrant for entrant in entrants}, seeds)
    for entrant in entrants:
        _note_misfits(entrant, [loaded for loaded in cases if not planner.applies(entrant, loaded)], len(cases))
    slots = [
        Slot(loaded.case.name, entrant.name, seed, entrant.is_reference, planner.step(loaded, entrant, seed).task.key)
        for loaded in cases
        for entrant in entrants
        if planner.applies(entrant, loaded)
        for seed in (seeds[:1] if entrant.is_reference else seeds)
    ]
    starts = {entrant.name: entrant.start_from for entrant in entrants if entrant.start_from}
    return Plan(cases, [entrant.name for entrant in entrants], starts, slots, planner.steps)


class _Planner:
    def __init__(self, entrants: dict[str, Entrant], seeds: Sequence[int]) -> None:
        self._entrants, self._seeds = entrants, seeds
        self.steps: dict[str, Step] = {}

    def applies(self, entrant: Entrant, loaded: Loaded) -> bool:
        return all(link.needs <= loaded.methods for link in self._lineage(entrant))

    def step(self, loaded: Loaded, entrant: Entrant, seed: int) -> Step:
        seed = self._seeds[0] if entrant.is_reference else seed
        start = self.step(loaded, self._entrants[entrant.start_from], seed) if entrant.start_from else None
        start_key, identity = start.task.key if start else None, entrant.identity
        # Stores hold these keys. If one came out otherwise in a later release, its run would be done again.
        key = digest({"instance": loaded.case.digest, "method": identity, "seed": seed, "start": start_key})
        if key not in self.steps:
            legs = tuple(planned.leg for planned in entrant.legs)
            task = Task(key, loaded.packed, legs, entrant.shares, seed, entrant.time_limit, entrant.threads)
            self.steps[key] = Step(
                task, loaded.case.digest, json.dumps(identity), start_key, start.wave + 1 if start else 0
            )
        return self.steps[key]

    def _lineage(self, entrant: Entrant) -> Iterable[Entrant]:
        lineage = [entrant]
        while name := lineage[-1].start_from:
            if name not in self._entrants:
                raise unknown("method to start from", name, [*self._entrants, REFERENCE])
            require(len(lineage) <= len(self._entrants), f"start_from goes round in a circle from {shown(name)}")
            lineage.append(self._entrants[name])
        return lineage


def _with_reference(entrants: list[Entrant], reference: Entrant | None) -> tuple[list[Entrant], str | None]:
    """A method that is the reference in all but name stands in for it."""
    if reference is None:
        return entrants, None
    for entrant in entrants:
        if entrant.identity == reference.identity and entrant.start_from == reference.start_from:
            return entrants, entrant.name
    is_taken = any(entrant.name == reference.name for entrant in entrants)
    name = f"{reference.name} ({REFERENCE})" if is_taken else reference.name
    return [*entrants, replace(reference, name=name, is_reference=True)], name


def _starter(entrant: Entrant, reference: str | None) -> str | None:
    if entrant.start_from == REFERENCE:
        require(reference, f"{shown(entrant.name)} starts from the reference, but the study has none")
        return reference
    leg = entrant.legs[0].leg
    if not entrant.start_from and isinstance(leg, Command) and any("{start}" in word for word in leg.arguments):
        log.warning('%s has no start, so {start} is empty; start_from = "reference" gives it one', entrant.name)
    return entrant.start_from


def _note_misfits(entrant: Entrant, misfits: list[Loaded], total: int) -> None:
    kinds = " or ".join(dict.fromkeys(loaded.case.structure for loaded in misfits))
    if len(misfits) == total:
        raise InputError(
            f"the method {shown(entrant.name)} applies to none of the instances, which are {kinds}; "
            "`tightspan methods FILE` lists what does"
        )
    if misfits:
        log.warning(
            "%s is left out on the %d %s instances, to which it does not apply", entrant.name, len(misfits), kinds
        )
