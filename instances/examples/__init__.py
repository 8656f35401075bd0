"""Small bundled instances, read as `example:NAME`."""

from pathlib import Path

from ..errors import unknown

PREFIX = "example:"


def example_path(name: str) -> Path:
    files = {path.stem: path for path in sorted(Path(__file__).parent.glob("*.json"))}
    if name not in files:
        raise unknown("example", name, files)
    return files[name]
