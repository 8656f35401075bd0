"""The array types of views and kernels. A kernel is compiled for exactly the types that it is annotated with."""

from collections.abc import Sequence
from itertools import chain, pairwise
from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Ints = Annotated[NDArray[np.int64], 1]
IntTable = Annotated[NDArray[np.int64], 2]
Floats = Annotated[NDArray[np.float64], 1]
FloatTable = Annotated[NDArray[np.float64], 2]
Flags = Annotated[NDArray[np.bool_], 1]
FlagTable = Annotated[NDArray[np.bool_], 2]
Words = Annotated[NDArray[np.uint64], 1]


def ints(values: ArrayLike) -> Ints:
    return np.array(values, dtype=np.int64, order="C")


class Lists(NamedTuple):
    """Many short lists in one array: list `k` is `items[first[k]:first[k + 1]]`."""

    first: Ints
    items: Ints

    @classmethod
    def of(cls, lists: Sequence[Sequence[int]]) -> "Lists":
        return cls(ints([0, *map(len, lists)]).cumsum(), np.fromiter(chain.from_iterable(lists), np.int64))

    @property
    def sizes(self) -> Ints:
        return np.diff(self.first)

    @property
    def owners(self) -> Ints:
        """For each item, the number of its list."""
        return np.repeat(np.arange(len(self.first) - 1, dtype=np.int64), self.sizes)

    def unpacked(self) -> list[list[int]]:
        first, items = self.first.tolist(), self.items.tolist()
        return [items[low:high] for low, high in pairwise(first)]
