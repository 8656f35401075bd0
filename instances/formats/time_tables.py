"""The tables that say when: a schedule, and machines' downtime."""

from collections.abc import Collection, Container

from ..decimals import Number
from ..errors import located, unknown
from ..schedule import Row, Schedule
from .headers import DOWNTIME, SCHEDULE
from .id_cells import ids_from, is_blank, machines_from
from .json_files import parse_json
from .table import Grid, Record, Table

Periods = dict[str, list[tuple[Number, Number]]]


def read_schedule(grid: Grid, machines: Container[str]) -> tuple[Schedule, list[str]]:
    """With notes. A job with neither a start nor an end is left out."""
    table = Table(grid, SCHEDULE)
    table.require_columns("job", "machines", "start", "end")
    table.settle_columns()
    placed = [r for r in table.records if not (is_blank(table.cell(r, "start")) and is_blank(table.cell(r, "end")))]
    if len(placed) < len(table.records):
        table.notes.append(f"rows without times were left out of the schedule: {len(table.records) - len(placed):,}")
    return Schedule(_row(table, record, machines) for record in placed), table.notes


def read_downtime(grid: Grid, machines: Collection[str]) -> tuple[Periods, list[str]]:
    """With notes. One row may stop several machines."""
    table, periods = Table(grid, DOWNTIME), Periods()
    table.require_columns("machine", "from", "to")
    table.settle_columns()
    for record in table.records:
        name, cell = table.needed_id(record, "machine"), table.cell(record, "machine")
        begin, until = table.needed_number(record, "from"), table.needed_number(record, "to")
        if until <= begin:
            raise table.error(record, table.column["to"], f"the period must end after {begin}, not at {until}")
        for machine in ids_from(cell, machines) or [name]:
            if machine not in machines:
                raise table.error(record, table.column["machine"], unknown("machine", machine, machines))
            periods.setdefault(machine, []).append((begin, until))
    return periods, table.notes


def _row(table: Table, record: Record, machines: Container[str]) -> Row:
    job, cell, shares = table.needed_id(record, "job"), table.cell(record, "machines"), table.cell(record, "shares")
    start, end = (table.needed_number(record, role, signed=True) for role in ("start", "end"))
    with located(f"row {record[0]}"):
        held = machines_from(cell, machines) if cell else []
        if any(name not in machines for name in held) and all(name in machines for name in ids_from(cell, machines)):
            held = ids_from(cell, machines)  # in a schedule, any list means all of them at once
        with located("shares"):
            pieces = None if is_blank(shares) else parse_json(shares)
        return Row(job, held, start, end, pieces)
