"""The files that a user's method is made of. They are part of a run's key, and travel with it to other machines."""

import ast
import hashlib
import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple


class SourceFile(NamedTuple):
    path: str  # relative to the folder
    content: bytes
    is_executable: bool


@dataclass(frozen=True)
class Sources:
    folder: str
    files: tuple[SourceFile, ...]

    @property
    def digests(self) -> dict[str, str]:
        return {file.path: hashlib.sha256(file.content).hexdigest() for file in self.files}

    def laid_out(self, scratch: Path) -> Path:
        """The user's own folder where it holds these very files. Otherwise a copy, so that the key stays true."""
        folder = Path(self.folder)
        if folder.is_dir() and all(_holds(folder / file.path, file.content) for file in self.files):
            return folder
        scratch.mkdir()
        for file in self.files:
            (copy := scratch / file.path).parent.mkdir(parents=True, exist_ok=True)
            copy.write_bytes(file.content)
            copy.chmod(0o700 if file.is_executable else 0o600)
        return scratch


def sources_in(folder: Path, files: Iterable[Path]) -> Sources:
    """`files`, which lie under `folder`, and whatever the Python files among them import from beside themselves."""
    found = sorted({path for file in files for path in _with_imports(file)})
    return Sources(
        str(folder),
        tuple(
            SourceFile(path.relative_to(folder).as_posix(), path.read_bytes(), os.access(path, os.X_OK))
            for path in found
        ),
    )


def _with_imports(file: Path) -> set[Path]:
    found, waiting = set(), [file]
    while waiting:
        if (path := waiting.pop()) not in found:
            found.add(path)
            for name in _imported_names(path):
                waiting += _module_files(file.parent / name)
    return found


def file_digests(file: Path) -> list[str]:
    """Of a file and its imports, wherever they lie."""
    return sorted(hashlib.sha256(path.read_bytes()).hexdigest() for path in _with_imports(file))


def _imported_names(path: Path) -> Iterator[str]:
    try:
        nodes = ast.walk(ast.parse(path.read_bytes())) if path.suffix == ".py" else iter(())
    except (SyntaxError, ValueError):  # the run will report it
        return
    for node in nodes:
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            yield node.module.partition(".")[0]


def _module_files(stem: Path) -> list[Path]:
    if stem.name == __name__.partition(".")[0]:  # a checkout of ours may lie beside the user's file
        return []
    module = stem.with_name(f"{stem.name}.py")
    return [module] if module.is_file() else [path for path in stem.rglob("*.py") if path.is_file()]


def _holds(path: Path, content: bytes) -> bool:
    try:
        return path.read_bytes() == content
    except OSError:
        return False
