"""Published values, from the best_known.csv beside an instance's file."""

from pathlib import Path

from ...instances.decimals import Number
from ...instances.errors import located, require
from ...instances.formats.delimited import grid_from_text
from ...instances.formats.headers import Kind
from ...instances.formats.table import Record, Table
from ...instances.formats.text import read_text

BEST_KNOWN = "best_known.csv"
_NUMBERS = ("lower", "upper", "machines", "index")
_KIND = Kind("published values", {name: [name] for name in ("file", *_NUMBERS)})

Row = dict[str, Number | None]


class BestKnown:
    """Reads each folder's file once."""

    def __init__(self) -> None:
        self._folders: dict[Path, dict[str, list[Row]]] = {}

    def of(self, file: Path, machines: int, index: int) -> tuple[Number | None, Number | None]:
        """The lower and the upper value. A row applies if its machines and index, where it has them, are these."""
        if file.parent not in self._folders:
            self._folders[file.parent] = _read(file.parent / BEST_KNOWN)
        for row in self._folders[file.parent].get(file.name, ()):
            if row["machines"] in (None, machines) and row["index"] in (None, index):
                return row["lower"], row["upper"]
        return None, None


def _read(path: Path) -> dict[str, list[Row]]:
    rows: dict[str, list[Row]] = {}
    if path.is_file():
        with located(path):
            table = Table(grid_from_text(read_text(path), _KIND), _KIND)
            table.require_columns("file")
            require({"lower", "upper"} & table.column.keys(), "the header has neither lower nor upper")
            table.numeric.remove(table.column["file"])
            for record in table.records:
                rows.setdefault(table.cell(record, "file"), []).append(_row(table, record))
    return rows


def _row(table: Table, record: Record) -> Row:
    row = {name: table.number(record, table.column[name], True) if name in table.column else None for name in _NUMBERS}
    lower, upper = row["lower"], row["upper"]
    require(
        lower is None or upper is None or lower <= upper, f"row {record[0]}: lower {lower} lies above upper {upper}"
    )
    return row
