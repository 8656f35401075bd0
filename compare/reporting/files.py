"""Tables as CSV and as LaTeX. Users' names stay text in both."""

import csv
import io
from collections.abc import Iterable, Sequence
from pathlib import Path

from ...instances.formats.formulas import escape
from ...instances.formats.output import write_text
from .table import Cell, Table, printable

_LONGEST_CELL = 30_000  # a spreadsheet's cell holds 32,767 letters
_MOST_FLOATING_ROWS = 40
_SMALL = r"{\footnotesize\setlength{\tabcolsep}{4pt}"
_LATEX = str.maketrans(
    {
        **{letter: f"\\{letter}" for letter in "#$%&_{}"},
        **{letter: f"{{{letter}}}" for letter in "[]*"},  # after \\ they would be its options
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        '"': r"\texttt{\char34}",
        "`": r"\textasciigrave{}",
        "–": "--",
        "×": r"$\times$",
        "α": r"$\alpha$",
        "β": r"$\beta$",
        "θ": r"$\theta$",
        "ρ": r"$\rho$",
    }
)


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    text = io.StringIO()
    csv.writer(text).writerows([_csv_cell(cell) for cell in row] for row in (header, *rows))
    # A spreadsheet needs the byte-order mark to read other letters, and a script is simpler without it.
    write_text(path, text.getvalue(), "utf-8" if text.getvalue().isascii() else "utf-8-sig")


def _csv_cell(value: object) -> object:
    if isinstance(value, bool):
        return int(value)
    return escape(value[:_LONGEST_CELL].replace("\0", "")) if isinstance(value, str) else value


def latex(table: Table) -> str:
    """A table that is wider than the text is shrunk to fit, unless it is so long that it must break over pages."""
    columns = "l" * table.labels + "r" * (len(table.columns) - table.labels)
    caption = rf"\caption{{{latex_text(f'{table.title}. {table.caption}')}}}\label{{tab:{table.name}}}"
    head = [r"\toprule", _latex_row(map(_latex_header, table.headers)), r"\midrule"]
    body = [*(_latex_row(map(_latex_cell, row)) for row in table.rows), r"\bottomrule"]
    if len(table.rows) > _MOST_FLOATING_ROWS:
        lines = [r"% \usepackage{booktabs,longtable}", _SMALL, rf"\begin{{longtable}}{{{columns}}}", rf"{caption} \\"]
        lines += [*head, r"\endfirsthead", *head, r"\endhead", *body, r"\end{longtable}}"]
    else:
        lines = [r"% \usepackage{booktabs,graphicx}", r"\begin{table}\centering", caption + r"\medskip", _SMALL + "%"]
        lines += [
            r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
            rf"\begin{{tabular}}{{{columns}}}",
        ]
        lines += [*head, *body, r"\end{tabular}}}", r"\end{table}"]
    return "\n".join(lines) + "\n"


def latex_text(text: str) -> str:
    return printable(text).replace("--", "-\0-").translate(_LATEX).replace("\0", "{}")


def _latex_header(lines: list[str]) -> str:
    texts = [latex_text(line) for line in lines]
    return texts[0] if len(texts) == 1 else r"\begin{tabular}[b]{@{}r@{}}" + r"\\".join(texts) + r"\end{tabular}"


def _latex_cell(cell: Cell) -> str:
    return rf"\textbf{{{latex_text(cell.text)}}}" if cell.is_best else latex_text(cell.text)


def _latex_row(texts: Iterable[str]) -> str:
    return " & ".join(texts) + r" \\"
