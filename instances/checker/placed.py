"""A row beside its job, as the rules read it."""

from typing import NamedTuple

from ..decimals import Number
from ..parts import Job
from ..schedule import Row


class Placed(NamedTuple):
    """The times are whole millionths, or with `work` the row's own."""

    job: Job
    row: Row
    start: Number
    end: Number
