"""All runs of the latest study in a store, scored."""

import json
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..records import Case, Slot
from ..store import Store
from .bests import Best, best_on
from .runs import RunScore, penalty, score_run


@dataclass
class Scores:
    about: dict[str, Any]
    planned: int
    cases: list[Case] = field(default_factory=list)  # those with a run
    bests: dict[str, Best] = field(default_factory=dict)
    runs: list[RunScore] = field(default_factory=list)
    by_method: dict[str, list[RunScore]] = field(default_factory=dict)
    curves: dict[str, Any] = field(default_factory=dict)  # each method's mean Curves
    versions: dict[str, set[str]] = field(default_factory=dict)

    @property
    def has_bounds(self) -> bool:
        """Without a bound for every value, methods are ranked by their gap to the best value."""
        return all(run.counted_gap is not None for run in self.runs)

    @property
    def yardstick(self) -> str:
        return "best bound" if self.has_bounds else "best value"

    @property
    def measure(self) -> str:
        """The attribute of a run by which methods are ranked and tested."""
        return "counted_gap" if self.has_bounds else "counted_gap_to_best"

    @property
    def alarms(self) -> list[str]:
        """With those of a paper's other experiments."""
        return [*(alarm for best in self.bests.values() for alarm in best.alarms), *self.about.get("alarms", ())]


def load_scores(store: Store) -> Scores:
    """Instance by instance, so that only one's traces are in memory at a time."""
    slots = store.slots()
    scores = Scores(store.about(), len(slots))
    slots_on: dict[str, list[Slot]] = defaultdict(list)
    for slot in slots:
        slots_on[slot.instance].append(slot)
    for case in store.cases():
        _add_case(scores, store, case, slots_on[case.name])
    order = [name for name in scores.about.get("methods", ()) if name in scores.by_method]
    scores.by_method = {name: scores.by_method[name] for name in order}
    scores.curves = {name: scores.curves[name] / len(scores.by_method[name]) for name in order}
    return scores


def per_instance(runs: list[RunScore], attribute: str) -> dict[str, float]:
    """The mean over seeds. The instance is the unit of every statistic, since its runs are not independent."""
    numbers = defaultdict(list)
    for run in runs:
        numbers[run.instance].append(getattr(run, attribute))
    return {instance: sum(values) / len(values) for instance, values in numbers.items()}


def _add_case(scores: Scores, store: Store, case: Case, slots: list[Slot]) -> None:
    records = {record.key: record for record in store.records_on(case.digest)}
    slots = [slot for slot in slots if slot.key in records]
    if not slots:
        return
    names = {slot.key: f"{slot.method} (seed {slot.seed})" for slot in slots}
    best = best_on(store, case, list(records.values()), names)
    worst = penalty(best, [records[slot.key] for slot in slots])
    scores.cases.append(case)
    scores.bests[case.name] = best
    for slot in slots:
        record = records[slot.key]
        score, curves = score_run(slot, record, case, best, worst, scores.about["target"])
        scores.runs.append(score)
        scores.by_method.setdefault(slot.method, []).append(score)
        scores.curves[slot.method] = scores.curves.get(slot.method, 0) + np.array(curves)
        for library, version in json.loads(record.versions or "{}").items():
            scores.versions.setdefault(library, set()).add(version)
