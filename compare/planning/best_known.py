"""Published values, from the best_known.csv beside an instance's file."""

import csv
from pathlib import Path

from ...instances.decimals import Number, real
from ...instances.errors import InputError, located, require, shown
from ...instances.formats.text import read_text

BEST_KNOWN = "best_known.csv"
_SELECTORS = ("machines", "index")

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
    if not path.is_file():
        return rows
    with located(path):
        lines = [(number, line) for number, line in enumerate(read_text(path).splitlines(), 1) if line.strip(",;\t ")]
        lines = [(number, line) for number, line in lines if not line.lower().startswith("sep=")]
        separator = max(",;\t", key=lines[0][1].count) if lines else ","
        header = [name.lower() for name in _cells(lines[0][1], separator)] if lines else []
        require("file" in header and {"lower", "upper"} & set(header), "the first row must be file, lower, upper")
        for number, line in lines[1:]:
            with located(f"line {number}"):
                cells = _cells(line, separator)
                require(not any(cells[len(header) :]), "there are more cells than columns")
                named = dict(zip(header, cells))
                rows.setdefault(named.get("file", ""), []).append(_row(named))
    return rows


def _cells(line: str, separator: str) -> list[str]:
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]
    except csv.Error as error:
        raise InputError(str(error)) from None


def _row(cells: dict[str, str]) -> Row:
    row = {name: _number(cells.get(name, ""), name) for name in ("lower", "upper", *_SELECTORS)}
    lower, upper = row["lower"], row["upper"]
    require(lower is None or upper is None or lower <= upper, f"lower {lower} lies above upper {upper}")
    return row


def _number(text: str, name: str) -> Number | None:
    if text.lower() in ("", "-", "n/a"):
        return None
    try:
        number = int(text) if text.lstrip("-").isdecimal() else float(text)
    except ValueError:
        raise InputError(f"{name} must be a plain number such as 1234.5, not {shown(text)}") from None
    return real(number, name, most=1e300)
