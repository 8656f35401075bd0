"""A study's methods: specs, tables with grids of parameters, commands and functions."""

import os
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ...hybrid.specs import USER_MARK, Link, parse_spec, shares
from ...instances.decimals import real, whole
from ...instances.errors import InputError, located, require, shown
from ...instances.fields import identifier, identifiers
from . import legs
from .grids import grid, varied
from .legs import Planned

_OWN_KEYS = ("method", "command", "name", "files", "folder", "start_from")  # the others may be grids


@dataclass(frozen=True)
class Entrant:
    """One method at one point of its grid."""

    name: str
    legs: tuple[Planned, ...]
    shares: tuple[float, ...]
    needs: frozenset[str]  # the built-in methods that must apply to an instance
    time_limit: float
    threads: int
    start_from: str | None = None
    is_reference: bool = False

    @property
    def identity(self) -> dict[str, object]:
        parts = [planned.identity for planned in self.legs]
        return {"legs": parts, "shares": self.shares, "time_limit": self.time_limit, "threads": self.threads}


def load_entrants(entries: Iterable[object], folder: Path, time_limit: float, threads: int) -> list[Entrant]:
    entrants = []
    for entry in entries:
        table = dict(entry) if isinstance(entry, Mapping) else {"method": entry}
        require(len({"method", "command"} & set(table)) == 1, f"{shown(entry)} must have either method or command")
        entrants += _expanded({"time_limit": time_limit, "threads": threads, **_normalised(table)}, folder)
    for name, count in Counter(entrant.name for entrant in entrants).items():
        require(count == 1, f"{count} methods are called {shown(name)}; give each a name")
    return entrants


def _normalised(table: dict[str, Any]) -> dict[str, Any]:
    return {
        key.replace("-", "_") if key in ("time-limit", "start-from") else key: value for key, value in table.items()
    }


def _expanded(table: dict[str, Any], folder: Path) -> Iterator[Entrant]:
    name = identifier(table["name"], "name") if "name" in table else _default_name(table)
    with located(f"the method {shown(name)}"):
        folder = folder / identifier(table.get("folder", "."), "folder")
        files = _files(table.get("files", ()), folder)
        start_from = identifier(table["start_from"], "start_from") if "start_from" in table else None
        points = list(grid({key: value for key, value in table.items() if key not in _OWN_KEYS}))
        shown_keys = [key for key in points[0] if "name" not in table and key not in ("time_limit", "threads")]
        shown_keys = list(dict.fromkeys([*shown_keys, *varied(points)]))
        for point in points:
            label = name + "".join(f":{key}={_text(point[key])}" for key in shown_keys)
            yield replace(_entrant(label, table, dict(point), folder, files), start_from=start_from)


def _entrant(name: str, table: dict[str, Any], settings: dict[str, Any], folder: Path, files: list[Path]) -> Entrant:
    time_limit = float(real(settings.pop("time_limit"), "time_limit", 0))
    threads = whole(settings.pop("threads"), "threads", 1, 4096)
    links: list[Link] = []
    if "command" in table:
        planned = [legs.command(name, table["command"], settings, folder, files)]
    elif callable(table["method"]):
        planned = [legs.object_function(table["method"], settings, files)]
    else:
        links = parse_spec(table["method"])
        planned = _legs_of(links, settings, folder, files)
    needs = frozenset(link.name for link in links if USER_MARK not in link.name)
    parts = shares(links) if len(planned) > 1 else [1.0]
    return Entrant(name, tuple(planned), tuple(parts), needs, time_limit, threads)


def _legs_of(links: list[Link], settings: dict[str, Any], folder: Path, files: list[Path]) -> list[Planned]:
    """A chain with a user's function is cut at each link, so that no bound comes from a process that ran their code."""
    is_ours = [USER_MARK not in link.name for link in links]
    iterations = whole(settings.pop("iterations"), "iterations") if "iterations" in settings and all(is_ours) else None
    require(len(links) == 1 or not settings, "set a chain's parameters in its spec, as in a:key=value+b")
    for key in settings:
        require(key not in links[0].settings, f"{key} is set twice")
    if all(is_ours):
        first = links[0]._replace(settings={**links[0].settings, **{key: _text(settings[key]) for key in settings}})
        return [legs.built_in([first, *links[1:]], iterations)]
    return [
        legs.built_in([link._replace(share=None)], None) if ours else legs.file_function(link, settings, folder, files)
        for link, ours in zip(links, is_ours)
    ]


def _default_name(table: Mapping[str, Any]) -> str:
    method, command = table.get("method"), table.get("command")
    if "command" in table:
        words = [Path(str(word)).name for word in command] if isinstance(command, list | tuple) else []
        return " ".join(word for word in words[:2] if word[:1].isalnum()) or "command"
    if callable(method):
        return legs.function_name(method)
    if not isinstance(method, str):
        raise InputError(f"a method must be a spec, a function or a table, not {shown(method)}")
    return method.strip()


def _files(given: object, folder: Path) -> list[Path]:
    paths = [Path(os.path.abspath(folder / name)) for name in identifiers(given, "files")]
    for path in paths:
        require(path.exists(), f"{path}: there is no such file")
    return [file for path in paths for file in (path, *sorted(path.rglob("*"))) if file.is_file()]


def _text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return legs.function_name(value) if callable(value) else str(value)
