"""Compressed JSON, the form in which instances, schedules and traces are stored and sent to workers."""

import hashlib
import json
import zlib
from functools import lru_cache
from typing import Any

from ..instances.formats.json_files import instance_from_json
from ..instances.model import Instance


def pack(data: object) -> bytes:
    return zlib.compress(json.dumps(data, separators=(",", ":")).encode())


def unpack(packed: bytes) -> Any:
    return json.loads(text_of(packed))


def text_of(packed: bytes) -> str:
    return zlib.decompress(packed).decode()


@lru_cache(maxsize=2)
def unpack_instance(packed: bytes) -> Instance:
    return instance_from_json(unpack(packed))


def digest(data: object) -> str:
    """The same for equal data, in whatever order its keys come."""
    return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()[:32]
