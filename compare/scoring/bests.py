"""The best value and bound on an instance, over all its runs and the published values, and what contradicts them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ...instances.checker import TOLERANCE
from ...instances.decimals import Number
from ...instances.errors import FalseBoundError
from ..records import Case, Record

_PUBLISHED_ROUNDING = 1e-4


@dataclass(frozen=True)
class Best:
    value: Number | None
    bound: Number | None
    holder: str | None  # the key of a run with the best checked schedule
    withdrawn: frozenset[str]  # the keys of runs whose bounds are contradicted
    alarms: tuple[str, ...]


def exceeds(case: Case, first: Number, second: Number, published: bool = False) -> bool:
    """Exact, unless times are real numbers or a published fraction may have been rounded."""
    slack = TOLERANCE * max(abs(first), abs(second), 1) if case.structure == "continuous" else 0
    if published and not (isinstance(first, int) and isinstance(second, int)):
        slack += _PUBLISHED_ROUNDING
    return first - second > slack


def best_on(case: Case, records: Sequence[Record], names: Mapping[str, str]) -> Best:
    """`names` describes the runs of the present study, by key."""

    def named(record: Record) -> str:
        return names.get(record.key, "a run of an earlier study")

    scheduled = [(record.value, record.key not in names, record.key) for record in records if record.value is not None]
    checked, _, holder = min(scheduled, default=(None, False, None))
    lower, upper = case.lower, case.upper
    alarms = [f"{named(record)} failed: {_first_line(record)}" for record in records if _met_false_bound(record, names)]
    witness = f"the checked value {checked} of {names.get(holder or '', 'a run of an earlier study')}"
    if lower is not None and checked is not None and exceeds(case, lower, checked, published=True):
        alarms.append(f"the lower value {lower} in best_known.csv lies above {witness}; it is set aside")
        lower = None
    certified = max((record.certified_bound for record in records if record.certified_bound is not None), default=None)
    if upper is not None and certified is not None and exceeds(case, certified, upper, published=True):
        alarms.append(
            f"the upper value {upper} in best_known.csv lies under the certified {certified}; it is set aside"
        )
        upper = None
    bounds, withdrawn = [] if lower is None else [lower], set()
    for record in records:
        if (bound := record.bound) is None:
            continue
        if checked is not None and exceeds(case, bound, checked):
            against = witness
        elif upper is not None and exceeds(case, bound, upper, published=True):
            against = f"the upper value {upper} in best_known.csv"
        else:
            bounds.append(bound)
            continue
        alarms.append(f"the bound {bound} of {named(record)} lies above {against}; it is set aside")
        withdrawn.add(record.key)
    value = min((number for number in (checked, upper) if number is not None), default=None)
    bound = max(bounds, default=None)
    if value is not None and bound is not None:
        bound = min(bound, value)  # they differ by rounding at most
    return Best(value, bound, holder, frozenset(withdrawn), tuple(f"{case.name}: {alarm}" for alarm in alarms))


def _met_false_bound(record: Record, names: Mapping[str, str]) -> bool:
    return record.key in names and FalseBoundError.__name__ in _first_line(record)


def _first_line(record: Record) -> str:
    return record.error.partition("\n")[0]
