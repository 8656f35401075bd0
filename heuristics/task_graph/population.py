"""The schedules that all threads of a search breed from."""

import math
import threading
from typing import NamedTuple

import numpy as np

from ...instances.arrays import Ints
from ...instances.structures.task_graph import TaskGraph


class Member(NamedTuple):
    makespan: int
    load: float  # at the machines' prices; it breaks ties
    mode: Ints
    start: Ints
    place: Ints  # each job's position in its queue
    thrift: float  # how much the walk that found it cared for cheap modes


def member_of(graph: TaskGraph, mode: Ints, start: Ints, thrift: float) -> Member:
    machine, duration = graph.machine[mode], graph.shop.duration[mode]
    order, place = np.lexsort((start, machine)), np.empty_like(mode)
    place[order] = np.arange(len(mode)) - np.searchsorted(machine[order], machine[order])
    load = np.append(graph.load_prices, 0.0)[machine] @ duration
    return Member(int((start + duration).max()), float(load), mode, start, place, thrift)


def distance(one: Member, other: Member) -> int:
    """About how many moves lie between the two."""
    return int(np.where(one.mode == other.mode, np.minimum(np.abs(one.place - other.place), 2), 2).sum())


class Population:
    """Keeps its members apart by a distance that shrinks as the budget runs out (Constantino and Segura 2022)."""

    def __init__(self, size: int, spread: float) -> None:
        self.size, self.spread = size, spread
        self.members: list[Member] = []
        self._first_distance = 0.0
        self._claimed = math.inf
        self._lock = threading.Lock()

    @property
    def is_full(self) -> bool:
        return len(self.members) == self.size

    def claim(self, makespan: int) -> bool:
        """Whether a schedule of this makespan is better than all that any thread has taken up. Says so only once."""
        with self._lock:
            known, self._claimed = self._claimed, min(self._claimed, makespan)
            return makespan < known

    def add(self, newcomer: Member, progress: float) -> None:
        with self._lock:
            members, self._claimed = self.members, min(self._claimed, newcomer.makespan)
            distances = [distance(newcomer, member) for member in members]
            if not self.is_full:
                self._first_distance = float(np.mean(distances or [0]))
                self.members = [*members, newcomer]
                return
            radius = max(self.spread * self._first_distance * (1 - progress), 1)
            close = [index for index, apart in enumerate(distances) if apart < radius]
            if any(members[index][:2] < newcomer[:2] for index in close):
                return
            leaving = max(close or range(len(members)), key=lambda index: members[index][:2])
            if close or newcomer[:2] <= members[leaving][:2]:
                self.members = [*members[:leaving], *members[leaving + 1 :], newcomer]
