"""Text that a spreadsheet shows rather than runs, and that reads back unchanged."""

import re

# Spreadsheets pass over leading blanks. Counting apostrophes with them is what makes the escape reversible.
_RUNS = re.compile(r"['\s]*[=+\-@＝＋－＠\t\r\n]")


def escape(text: str) -> str:
    """Put an apostrophe before text that would start a formula. Write numbers as they are, without this."""
    return f"'{text}" if _RUNS.match(text) else text


def unescape(cell: str) -> str:
    """The text that `escape` was given."""
    return cell[1:] if cell.startswith("'") and _RUNS.match(cell, 1) else cell
