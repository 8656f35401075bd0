"""Groups of options that commands share, and their sections in --help."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import is_dataclass
from typing import Any

from typer.core import TyperCommand


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Typer has no groups, so it is shown a dataclass's fields in place of each parameter that is one."""
    own = inspect.signature(command).parameters.values()
    groups = {parameter.name: parameter.annotation for parameter in own if is_dataclass(parameter.annotation)}
    options = {name: inspect.signature(group).parameters for name, group in groups.items()}

    @functools.wraps(command)
    def expanded(**given: Any) -> None:
        made = {name: group(**{key: given.pop(key) for key in options[name]}) for name, group in groups.items()}
        command(**given, **made)

    shown = [parameter for parameter in own if parameter.name not in groups]
    shown += [option.replace(kind=option.KEYWORD_ONLY) for group in options.values() for option in group.values()]
    expanded.__signature__ = inspect.Signature(shown)  # type: ignore[attr-defined]
    return expanded


class Command(TyperCommand):
    """Its help is plain text, since loading Rich's renderer would take longer than all the rest."""

    def format_options(self, ctx: Any, formatter: Any) -> None:
        sections: dict[str, list[tuple[str, str]]] = {"Arguments": [], "Options": []}
        for parameter in self.get_params(ctx):
            usual = "Arguments" if parameter.param_type_name == "argument" else "Options"
            if record := parameter.get_help_record(ctx):
                sections.setdefault(getattr(parameter, "rich_help_panel", None) or usual, []).append(record)
        for title, records in sections.items():
            with formatter.section(title):
                formatter.write_dl(records)
