"""A command's --help, in plain text: loading Rich's renderer would take longer than all the rest."""

from typing import Any

from typer.core import TyperCommand


class Command(TyperCommand):
    """Typer's own plain help has no sections, and shows Python's types."""

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        """What must be given, then the rest."""
        return [*(_spelling(item) for item in self.params if item.required or _is_argument(item)), "[OPTIONS]"]

    def format_options(self, ctx: Any, formatter: Any) -> None:
        sections: dict[str, list[tuple[str, str]]] = {"Arguments": [], "Options": []}
        for parameter in self.get_params(ctx):
            usual = "Arguments" if _is_argument(parameter) else "Options"
            rows = sections.setdefault(getattr(parameter, "rich_help_panel", None) or usual, [])
            rows.append((_spelling(parameter), _meaning(parameter)))
        for title, rows in sections.items():
            with formatter.section(title):
                formatter.write_dl(rows)


def _is_argument(parameter: Any) -> bool:
    return parameter.param_type_name == "argument"


def _spelling(parameter: Any) -> str:
    if _is_argument(parameter):
        return parameter.metavar
    return parameter.opts[0] if parameter.is_flag else f"{parameter.opts[0]} {parameter.metavar or 'N'}"


def _meaning(parameter: Any) -> str:
    default = parameter.show_default if isinstance(parameter.show_default, str) else parameter.default
    has_default = isinstance(default, str | int | float) and default is not False
    text = parameter.help or ""  # an old Typer loses an argument's help under a new Click
    return f"{text} Default: {default}." if has_default else text
