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
    """For the packages booktabs and, if it is long, longtable."""
    columns = "l" * table.labels + "r" * (len(table.columns) - table.labels)
    caption = f"\\caption{{{latex_text(table.caption)}}}\\label{{tab:{table.name}}}"
    head = ["\\toprule", _latex_row(map(Cell, table.columns)), "\\midrule"]
    body = [*map(_latex_row, table.rows), "\\bottomrule"]
    if len(table.rows) > _MOST_FLOATING_ROWS:
        lines = ["% \\usepackage{booktabs,longtable}", f"\\begin{{longtable}}{{{columns}}}", f"{caption} \\\\"]
        lines += [*head, "\\endfirsthead", *head, "\\endhead", *body, "\\end{longtable}"]
    else:
        lines = ["% \\usepackage{booktabs}", "\\begin{table}", "\\centering\\footnotesize\\setlength{\\tabcolsep}{4pt}"]
        lines += [caption, f"\\begin{{tabular}}{{{columns}}}", *head, *body, "\\end{tabular}", "\\end{table}"]
    return "\n".join(lines) + "\n"


def latex_text(text: str) -> str:
    return printable(text).replace("--", "-\0-").translate(_LATEX).replace("\0", "{}")


def _latex_row(cells: Iterable[Cell]) -> str:
    texts = (f"\\textbf{{{latex_text(cell.text)}}}" if cell.is_best else latex_text(cell.text) for cell in cells)
    return " & ".join(texts) + " \\\\"
