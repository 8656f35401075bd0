"""The one way out for all files: each is written whole or not at all."""

import os
import secrets
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from ..errors import InputError, located, require, unknown


def require_writable(path: Path, suffixes: Iterable[str], inputs: Iterable[Path] = ()) -> None:
    """Refuse now what could only fail, or destroy an input, after the work is done."""
    with located(path):
        if path.suffix.lower() not in suffixes:
            raise unknown("file type", path.suffix, suffixes)
        require(not os.path.isdir(path), "is a folder")
        require(os.path.isdir(path.parent), f"the folder {path.parent} does not exist")
        if os.path.exists(path):
            require(not any(file.exists() and path.samefile(file) for file in inputs), "would overwrite the input")
    with _draft(path) as draft:
        draft.touch()


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a path to write to, which replaces `path` if the block ends well."""
    with _draft(path) as draft:
        yield draft
        draft.replace(path.resolve())


def write_text(path: Path, text: str, encoding: str = "utf-8") -> None:
    with replacing(path) as draft:
        draft.write_text(text, encoding=encoding, newline="")


@contextmanager
def _draft(path: Path) -> Iterator[Path]:
    draft = path.resolve().with_name(f".tightspan-{secrets.token_hex(4)}{path.suffix}")
    try:
        yield draft
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror or error}") from None
    finally:
        if os.path.exists(draft):
            draft.unlink()
