"""Errors that users can act on."""

import difflib
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager


class InputError(ValueError):
    """A file, argument or schedule that cannot be used. The message names the place and the cause."""


class FalseBoundError(RuntimeError):
    """A bound lies above the value of a checked schedule: a bug here or in a solver."""


def require(condition: object, message: str) -> None:
    if not condition:
        raise InputError(message)


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put `place` before the message of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        error.args = (f"{place}: {error}",)
        raise


def shown(value: object) -> str:
    """A user's value as it appears in a message: quoted, on one line, and short."""
    try:
        text = repr(value)
    except (ValueError, RecursionError):
        return "a value too large to show"
    return text if len(text) <= 80 else f"{text[:77]}..."


def some(names: Sequence[str], most: int = 8) -> str:
    """A list of names as it appears in a message."""
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(map(shown, names[:most])) + more


def unknown(kind: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a name that is not among `known`, with the nearest one that is."""
    names = list(known)
    nearest = difflib.get_close_matches(str(name)[:100].lower(), names[:10_000], n=1)
    if nearest:
        return InputError(f"unknown {kind} {shown(name)}; did you mean {nearest[0]!r}?")
    choices = f"; choose from {', '.join(names)}" if 0 < len(names) <= 16 else ""
    return InputError(f"unknown {kind} {shown(name)}{choices}")


def require_keys(keys: Collection[str], known: Collection[str], needed: Iterable[str] = ()) -> None:
    for key in keys:
        if key not in known:
            raise unknown("key", key, known)
    for key in needed:
        require(key in keys, f"the key {key!r} is missing")
