"""Objects of the model, made from the mappings that files and users give."""

from collections.abc import Mapping, Sequence
from dataclasses import MISSING, fields
from functools import cache
from typing import Any, TypeVar

from .errors import InputError, require_keys, shown
from .limits import require_within

T = TypeVar("T")


def built(kind: type[T], value: object) -> T:
    """`value` itself if it is a `kind`, or one made from a mapping of its fields. A null is an absent key."""
    if isinstance(value, kind):
        return value
    if not isinstance(value, Mapping):
        raise InputError(f"a {kind.__name__.lower()} must be an object with keys, not {shown(value)}")
    known, needed = _keys(kind)  # type: ignore[arg-type]
    require_keys(value, known, needed)
    return kind(**{key: item for key, item in value.items() if item is not None or key in needed})


@cache
def _keys(kind: Any) -> tuple[list[str], list[str]]:
    return [key.name for key in fields(kind)], [key.name for key in fields(kind) if key.default is MISSING]


def all_built(kind: type[T], values: Sequence[object], word: str, limit: int) -> tuple[T, ...]:
    require_within(len(values), limit, f"{word}s")
    items = []
    for number, value in enumerate(values, 1):
        try:
            items.append(built(kind, value))
        except InputError as error:
            if str(error).startswith(f"{word} "):
                raise
            name = value.get("id") if isinstance(value, Mapping) else None
            place = shown(name) if isinstance(name, str) else f"number {number}"
            raise InputError(f"{word} {place}: {error}") from None
    return tuple(items)
