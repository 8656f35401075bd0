"""Rows as CSV, in which users' names stay text."""

import csv
import io
from collections.abc import Iterable
from dataclasses import fields
from pathlib import Path

from ...instances.formats.formulas import escape
from ...instances.formats.output import write_text

_LONGEST_CELL = 30_000  # a spreadsheet's cell holds 32,767 letters


def write_csv(path: Path, kind: type, rows: Iterable[object]) -> None:
    """The columns are the fields of the dataclass `kind`."""
    writer = csv.writer(text := io.StringIO())
    writer.writerow(column.name for column in fields(kind))
    writer.writerows(map(_cell, vars(row).values()) for row in rows)
    # A spreadsheet needs the byte-order mark to read other letters, and a script is simpler without it.
    write_text(path, text.getvalue(), "utf-8" if text.getvalue().isascii() else "utf-8-sig")


def _cell(value: object) -> object:
    if isinstance(value, bool):
        return int(value)
    return escape(value[:_LONGEST_CELL].replace("\0", "")) if isinstance(value, str) else value
