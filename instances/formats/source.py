"""A file's content, as text or as a table, whichever its reader needs."""

import re
from functools import cached_property
from pathlib import Path

from ..errors import require, shown, some
from .delimited import grid_from_text
from .headers import Kind, kind_of
from .table import Grid, find_header
from .text import decode, read_bytes
from .workbook import ZIP_MARK, Workbook


class Source:
    """`notes` gathers what had to be guessed on the way."""

    def __init__(self, path: Path) -> None:
        self.suffix, self._data = path.suffix.lower(), read_bytes(path)
        self.is_workbook = self._data.startswith(ZIP_MARK)
        self.notes: list[str] = []

    @cached_property
    def text(self) -> str:
        text, notes = decode(self._data)
        self.notes += notes
        require(text and not text.isspace(), "the file is empty")
        return text

    def is_json(self) -> bool:
        if self.is_workbook:
            return False
        return self.suffix == ".json" or bool(re.match(r'\s*(\{\s*["\'}/]|\[\s*[{\[\]])', self.text))

    def grid(self, kind: Kind, index: int | None = None) -> Grid:
        """Of a workbook, sheet number `index`, or else the first with a header of this `kind`."""
        if not self.is_workbook:
            return grid_from_text(self.text, kind)
        book = Workbook(self._data)
        if index is not None:
            require(index <= len(book.sheets), f"--index is {index}, but the sheets are only {some(book.sheets)}")
            return book.grid(book.sheets[index - 1])
        name, grid = _first_fitting(book, kind)
        if others := [other for other in book.sheets if other != name]:
            choose = "" if kind.signs else "; choose with --index"
            self.notes.append(f"the sheet {shown(name)} was read for {kind.what}, and not {some(others)}{choose}")
        return grid


def _first_fitting(book: Workbook, kind: Kind) -> tuple[str, Grid]:
    for name in book.sheets:
        grid = book.grid(name)
        if grid.records and kind_of(grid.records[find_header(grid.records, kind)[1]][1]) is kind:
            return name, grid
    return book.sheets[0], book.grid(book.sheets[0])
