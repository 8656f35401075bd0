"""Method specs: `tabu:neighbourhood=swap`, `grasp:share=0.2+cp-sat`, `path/to/file.py::function:key=value`."""

import re
from typing import NamedTuple

from ..instances.errors import InputError, require, shown
from .methods import NAMES

USER_MARK = "::"


class Link(NamedTuple):
    """One method of a chain. `name` is a user's `file::function` if it holds USER_MARK."""

    name: str
    settings: dict[str, str]
    share: float | None


def parse_spec(spec: str) -> list[Link]:
    links = [_link(text.strip()) for text in _split_chain(spec)]
    given = sum(link.share or 0 for link in links)
    has_room = given < 1 if any(link.share is None for link in links) else given <= 1 + 1e-9
    require(has_room, f"the shares in {shown(spec)} add up to {given:g}, which leaves too little")
    return links


def shares(links: list[Link]) -> list[float]:
    """What the links with a share leave is split equally among the others."""
    rest, others = 1 - sum(link.share or 0 for link in links), sum(link.share is None for link in links)
    return [link.share or rest / others for link in links]


def _split_chain(spec: str) -> list[str]:
    """A plus sign may also stand in a number's exponent, or in the path of a user's file."""
    pieces, links = re.split(r"(?<![0-9][eE])\+|\+(?![0-9])", spec), []
    while pieces:
        text = pieces.pop(0)
        is_built_in = text.partition(":")[0].strip() in NAMES
        while not is_built_in and USER_MARK not in text and any(USER_MARK in piece for piece in pieces):
            text += "+" + pieces.pop(0)
        links.append(text)
    return links


def _link(text: str) -> Link:
    file, mark, rest = text.partition(USER_MARK) if USER_MARK in text else ("", "", text)
    name, *pairs = rest.split(":")
    require(name, f"a method's name is missing in {shown(text)}")
    require(mark or not name.endswith(".py"), f"{shown(text)}: a heuristic of your own is given as file.py::function")
    settings: dict[str, str] = {}
    for pair in pairs:
        key, equals, value = (part.strip() for part in pair.partition("="))
        require(key and equals, f"{shown(pair)} in {shown(text)} must be key=value")
        require(key not in settings, f"{key} is set twice in {shown(text)}")
        settings[key] = value
    share = settings.pop("share", None)
    return Link(file + mark + name.strip(), settings, None if share is None else _share(share))


def _share(text: str) -> float:
    try:
        if 0 < float(text) <= 1:
            return float(text)
    except ValueError:
        pass
    raise InputError(f"share must be a number above 0 and at most 1, not {shown(text)}")
