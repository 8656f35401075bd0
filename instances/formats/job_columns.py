"""What the columns of a table of jobs mean: the known ones, those of machines, and slips."""

from collections import Counter
from collections.abc import Collection

from ..errors import InputError, require, shown, some
from .headers import JOBS, SCHEDULE, kind_of, near_miss, words_of
from .id_cells import id_from, is_blank
from .number_cells import looks_numeric
from .table import Grid, Table

_MISSPELT_ROLES = ("duration", "release", "due", "weight", "after", "work", "alpha", "speed")
_NOT_IN_A_MACHINE = (
    "duration",
    "release",
    "due",
    "deadline",
    "weight",
    "predecessors",
    "successors",
    "start",
    "end",
    "total",
)
_RANKS = ("priority", "prio", "prioritat", "importance")
_SUCCESSORS = ("successors", "successor", "before", "children", "nachfolger")


def job_table(grid: Grid, machine_names: Collection[str]) -> tuple[Table, dict[str, int]]:
    """The table, and the column of each machine that has one. `machine_names` are those that the user gave."""
    table = Table(grid, JOBS, plain_names=machine_names)
    _find_ids(table)
    _weigh_priorities(table)
    has_lengths = "duration" in table.column or "work" in table.column
    require(has_lengths or kind_of(table.headers) is not SCHEDULE, "this is a schedule, not a table of jobs")
    machines = {} if has_lengths or "machines" in table.column else _machine_columns(table, machine_names)
    for place in table.others:
        if id_from(table.headers[place]) not in machine_names:
            _require_no_slip(table, place, as_machine=place in machines.values())
    if not has_lengths and not machines:
        table.require_columns("duration")
    table.settle_columns(also_read=machines.values())
    return table, machines


def _find_ids(table: Table) -> None:
    """A matrix often leaves its corner empty."""
    if "job" not in table.column and table.records:
        first = next(place for place in range(len(table.headers)) if table.headers[place] or table.records[0][1][place])
        if not table.headers[first]:
            table.column["job"] = first
    table.require_columns("job")
    require(table.records, f"there are no jobs below the header in row {table.header_row}")


def _weigh_priorities(table: Table) -> None:
    """Some plans rank jobs from 1 down, or by words, under the same headers."""
    place = table.column.get("weight")
    if place is not None and words_of(table.headers[place])[0] in _RANKS:
        if _has_numbers(table, place):
            table.notes.append(f"the column {table.label(place)} was read as weight, so a larger number counts more")
        else:
            table.numeric.remove(table.column.pop("weight"))


def _machine_columns(table: Table, given: Collection[str]) -> dict[str, int]:
    named = [(id_from(table.headers[place]), place) for place in table.others]
    if given and {name for name, _ in named}.issuperset(given):
        named = [(name, place) for name, place in named if name in given]
    elif named := [(name, place) for name, place in named if _has_numbers(table, place)]:
        table.notes.append(f"these columns were read as machines: {some([name for name, _ in named], most=60)}")
    for name, count in Counter(name for name, _ in named).most_common(1):
        require(count == 1, f"row {table.header_row}: {count} columns are named {shown(name)}")
    for place, header in enumerate(table.headers if named else ()):
        if not header and place > table.column["job"] and _has_numbers(table, place):
            raise InputError(f"row {table.header_row}: column {table.label(place)} holds numbers, but has no name")
    return dict(named)


def _has_numbers(table: Table, place: int) -> bool:
    return any(looks_numeric(cells[place]) for _, cells in table.records if cells[place])


def _require_no_slip(table: Table, place: int, as_machine: bool) -> None:
    """A column that was meant to count must be neither ignored nor taken for a machine."""
    words, cause = words_of(table.headers[place]), None
    roles = [role for role in _MISSPELT_ROLES if as_machine or role not in table.column]
    if "".join(words) in _SUCCESSORS and "after" not in table.column:
        cause = "successors cannot be read; list each job's predecessors under 'after'"
    elif role := near_miss(
        table.headers[place], roles if as_machine else [*roles, *{"machines"} - table.column.keys()]
    ):
        cause = f"did you mean {role!r}?"
    elif as_machine and (word := next((word for word in words if word in _NOT_IN_A_MACHINE), None)):
        cause = f"did you mean {word!r}?" if word in JOBS.names else "is it a machine?"
    if cause and not all(is_blank(cells[place]) for _, cells in table.records):
        hint = " If it is a machine, list it in --machines" if as_machine and cause.endswith("?") else ""
        raise InputError(f"row {table.header_row}: unknown column {table.label(place)}; {cause}{hint}")
