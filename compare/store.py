"""runs.sqlite: every run that was ever done in a folder, and the plan of the latest study there."""

import json
import sqlite3
import zlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import astuple, fields
from pathlib import Path
from typing import Any

from ..instances.errors import InputError, require
from .records import FAILURES, Case, Record, Slot

STORE = "runs.sqlite"
SCHEMA_VERSION = 1  # a later one comes with a migration from this one, which tests/stored/study holds

# A column without a type holds a whole number, a real one, or the digits of a whole number past 64 bits.
_SCHEMA = f"""
BEGIN;
CREATE TABLE instances (digest TEXT PRIMARY KEY, json BLOB NOT NULL);
CREATE TABLE runs (
    instance TEXT NOT NULL, method TEXT NOT NULL, seed INTEGER NOT NULL, key TEXT PRIMARY KEY, status TEXT NOT NULL,
    time_limit REAL, threads INTEGER, seconds REAL, value, bound, certified_bound, memory REAL,
    error TEXT, host TEXT, versions TEXT, finished TEXT, trace BLOB, schedule BLOB, certificate BLOB
);
CREATE INDEX runs_by_instance ON runs (instance);
CREATE TABLE cases (
    name TEXT PRIMARY KEY, digest TEXT NOT NULL, structure TEXT, objective TEXT, jobs INTEGER, machines INTEGER,
    lower, upper
);
CREATE TABLE plan (instance TEXT NOT NULL, method TEXT NOT NULL, seed INTEGER, is_reference INTEGER, key TEXT NOT NULL);
CREATE TABLE study (name TEXT PRIMARY KEY, json TEXT NOT NULL);
PRAGMA user_version = {SCHEMA_VERSION};
COMMIT;
"""
_COLUMNS = [column.name for column in fields(Record)]
_LIGHT_COLUMNS = [name for name in _COLUMNS if name not in ("schedule", "certificate")]
_NUMBERS = ("value", "bound", "certified_bound", "lower", "upper")


class Store:
    """Each change is one transaction, on disk before the call returns."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._db = connection

    def set_plan(
        self, cases: Iterable[Case], instances: Mapping[str, bytes], slots: Iterable[Slot], about: Mapping[str, Any]
    ) -> None:
        with self._db:
            for table in ("cases", "plan", "study"):
                self._db.execute(f"DELETE FROM {table}")
            self._insert("instances", instances.items())
            self._insert("cases", map(astuple, cases))
            self._insert("plan", slots)
            self._insert("study", ((name, json.dumps(value)) for name, value in about.items()))

    def set_about(self, name: str, value: object) -> None:
        with self._db:
            self._insert("study", [(name, json.dumps(value))])

    def add(self, record: Record, instance: str, method: str, seed: int) -> None:
        """A run that is done again replaces its earlier self, whose schedule and bound stay under another key."""
        with self._db:
            self._db.execute("UPDATE runs SET key = key || '-' || rowid WHERE key = ? AND value NOT NULL", [record.key])
            self._insert("runs", [(instance, method, seed, *astuple(record))])

    def finished_keys(self, memory: float | None) -> set[str]:
        """The runs that need not be done again: those that did not fail, and would not under this limit on memory."""
        rows = self._db.execute("SELECT key, status, memory FROM runs")
        return {key for key, status, peak in rows if status not in FAILURES and (memory is None or peak <= memory)}

    def about(self) -> dict[str, Any]:
        return {name: json.loads(text) for name, text in self._db.execute("SELECT name, json FROM study")}

    def cases(self) -> list[Case]:
        return [Case(**_keywords(row)) for row in self._db.execute("SELECT * FROM cases ORDER BY rowid")]

    def slots(self) -> list[Slot]:
        rows = self._db.execute("SELECT * FROM plan ORDER BY rowid")
        return [Slot(instance, method, seed, bool(reference), key) for instance, method, seed, reference, key in rows]

    def instance(self, digest: str) -> bytes:
        return self._db.execute("SELECT json FROM instances WHERE digest = ?", [digest]).fetchone()[0]

    def record(self, key: str) -> Record | None:
        row = self._db.execute(f"SELECT {', '.join(_COLUMNS)} FROM runs WHERE key = ?", [key]).fetchone()
        return row and Record(**_keywords(row))

    def records_on(self, digest: str) -> list[Record]:
        """All runs on an instance, those of earlier studies too, without their schedules and certificates."""
        query = f"SELECT {', '.join(_LIGHT_COLUMNS)} FROM runs WHERE instance = ? ORDER BY key"
        return [Record(**_keywords(row)) for row in self._db.execute(query, [digest])]

    def _insert(self, table: str, rows: Iterable[Iterable[Any]]) -> None:
        for row in rows:
            cells = [str(cell) if isinstance(cell, int) and abs(cell) >= 2**63 else cell for cell in row]
            self._db.execute(f"INSERT OR REPLACE INTO {table} VALUES ({', '.join('?' * len(cells))})", cells)


@contextmanager
def reading(folder: Path) -> Iterator[Store]:
    """The block sees one state of the store. A study that is running waits for it before it adds a run."""
    require((folder / STORE).is_file(), f"{folder}: there is no {STORE} here; `tightspan compare` makes one")
    with _opened(folder / STORE, create=False) as store:
        yield store


@contextmanager
def writing(folder: Path) -> Iterator[Store]:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: the folder cannot be made: {error.strerror}") from None
    with _only_writer(folder), _opened(folder / STORE, create=True) as store:
        yield store


@contextmanager
def _only_writer(folder: Path) -> Iterator[None]:
    """SQLite's own lock works on every system, and goes with the process that holds it, however that ends."""
    with _connected(folder / ".lock", patience=0.5) as lock:
        try:
            lock.execute("PRAGMA journal_mode = OFF")
            lock.execute("BEGIN IMMEDIATE")
        except sqlite3.OperationalError as error:
            require(
                error.sqlite_errorcode != sqlite3.SQLITE_BUSY,
                f"{folder}: another study is running in this folder; wait for it to end, or choose another folder",
            )
            raise
        yield


@contextmanager
def _opened(path: Path, create: bool) -> Iterator[Store]:
    with _connected(path, patience=600) as connection:
        connection.row_factory = sqlite3.Row
        if create and not connection.execute("SELECT count(*) FROM sqlite_master").fetchone()[0]:
            connection.executescript(_SCHEMA)
        if not create:
            connection.execute("BEGIN")
        version = connection.execute("PRAGMA user_version").fetchone()[0]
        require(version, f"{path}: this is not a store of runs")
        require(
            version == SCHEMA_VERSION,
            f"{path}: schema version {version} is unknown; this Tightspan reads version {SCHEMA_VERSION}",
        )
        yield Store(connection)


@contextmanager
def _connected(path: Path, patience: float) -> Iterator[sqlite3.Connection]:
    try:
        with closing(sqlite3.connect(path, timeout=patience)) as connection:
            yield connection
    except (sqlite3.DatabaseError, zlib.error) as error:
        raise InputError(f"{path}: cannot be used: {error}") from None


def _keywords(row: sqlite3.Row) -> dict[str, Any]:
    return {name: int(cell) if name in _NUMBERS and isinstance(cell, str) else cell for name, cell in dict(row).items()}
