"""One stage of the search over partial assignments: give the next job to each window, and keep the best states.

A state is a node of each window. Its regret is how far its best completion must lie above the Lagrangian bound.
"""

from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...instances.arrays import Floats, Ints, IntTable
from ...instances.kernels import inline, kernel, step

NodeTable = Annotated[NDArray[np.int32], 2]


class Arcs(NamedTuple):
    """A thinned network. In window `w`, job `j` has arcs from the nodes `low[j, w]` to `high[j, w] - 1`."""

    duration: Ints
    weight: Ints
    low: IntTable
    high: IntTable
    shift: IntTable  # from a node to its arc
    margin: Floats  # by arc
    time: Ints  # by node, as are the rest
    last_job: Ints  # the last that has an arc from the node, or -1
    key: Ints  # random, and the same for all nodes at the same time in windows that end together


class States(NamedTuple):
    node: NodeTable  # by state and window
    cost: Floats
    regret: Floats
    move: Ints  # that made the state: its parent × the number of windows + the window that took the job


class Children(NamedTuple):
    regret: Floats
    move: Ints


@step
def _branch(arcs: Arcs, job: int, active: Ints, states: States, allowance: float, children: Children) -> int:
    low, high, shift, count = arcs.low[job], arcs.high[job], arcs.shift[job], 0
    for state in range(len(states.cost)):
        nodes, all_skip, previous = states.node[state], states.regret[state], -1
        for window in active:
            if low[window] <= nodes[window] < high[window]:
                all_skip -= min(arcs.margin[nodes[window] + shift[window]], 0.0)
        for window in active:
            node = nodes[window]
            if low[window] <= node < high[window] and node != previous:  # of twins, one is enough
                children.regret[count] = all_skip + arcs.margin[node + shift[window]]
                children.move[count] = state * len(nodes) + window
                count += children.regret[count] <= allowance
            previous = node
    return count


@kernel
def branch(arcs: Arcs, job: int, active: Ints, states: States, allowance: float, children: Children) -> int:
    """List the children whose regret is within `allowance`, and count them. `active` windows have arcs for `job`."""
    return _branch(arcs, job, active, states, allowance, children)


@inline
def _key(arcs: Arcs, job: int, node: int) -> int:
    """A window that can take no later job has no bearing on the future, whatever its load."""
    return arcs.key[node] if arcs.last_job[node] > job else 0


@step
def _merge(arcs: Arcs, job: int, states: States, children: Children, slots: Ints, keys: Ints, merged: States) -> int:
    windows, mask, duration = states.node.shape[1], len(slots) - 1, arcs.duration[job]
    count, parent, parent_key = 0, -1, 0
    for child in range(len(children.move)):
        move = children.move[child]
        if move >= (parent + 1) * windows:
            parent, parent_key = move // windows, 0
            for window in range(windows):
                parent_key += _key(arcs, job, states.node[parent, window])
        taker = move - parent * windows
        node = states.node[parent, taker]
        key = parent_key - _key(arcs, job, node) + _key(arcs, job, node + duration)
        cost = states.cost[parent] + arcs.weight[job] * arcs.time[node + duration]
        slot = key & mask
        while slots[slot] and keys[slots[slot] - 1] != key:
            slot = (slot + 1) & mask
        state = slots[slot] - 1
        if state < 0:
            state, keys[count], slots[slot] = count, key, count + 1
            count += 1
        elif merged.cost[state] <= cost:
            continue
        merged.cost[state], merged.regret[state], merged.move[state] = cost, children.regret[child], move
        for window in range(windows):
            merged.node[state, window] = states.node[parent, window]
        merged.node[state, taker] += duration
    return count


@kernel
def merge(arcs: Arcs, job: int, states: States, children: Children, slots: Ints, keys: Ints, merged: States) -> int:
    """Of children with the same future keep the cheapest, and count those kept. Children come in their parents' order.

    `slots` is an empty hash table whose size is a power of two, and `keys` is scratch.
    """
    return _merge(arcs, job, states, children, slots, keys, merged)
