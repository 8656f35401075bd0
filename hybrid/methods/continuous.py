"""The methods for `continuous` instances."""

from functools import partial

from ...instances.run import Run
from ..method import Method, Team, Turn

_row = partial(Method, structure="continuous")
_paper = partial(_row, source="Józefowska, Różycki, Waligóra and Węglarz")

BOUNDS = _row("bounds", target="exact.continuous.bounds:quick_bounds", about="Prices by alpha")
GREEDY = _row(
    "greedy", target="heuristics.continuous.greedy:greedy", about="List scheduling, with a fixed share for each machine"
)
SEARCH = _row(
    "search",
    target="heuristics.continuous.search:search",
    about="Annealing on the machines' queues, each sequence allocated exactly",
)
RELAX = _row(
    "relax", target="exact.continuous.relax:relax", about="Prices for the problem with interruptions", needs_start=True
)
BRANCH_AND_BOUND = _row(
    "branch-and-bound",
    target="exact.continuous.branch_and_bound:branch_and_bound",
    about="Branching on the sequence, with the problem with interruptions as its bound",
    needs_start=True,
)
MIP = _row(
    "mip",
    target="exact.continuous.mip:mip",
    about="Outer approximation by tangents, solved by HiGHS",
    needs_start=True,
    isolate_above=24,
)
TABU = _paper("tabu", target="heuristics.continuous.tabu:tabu", about="Tabu search on sequences of combinations")
ANNEALING = _paper(
    "annealing", target="heuristics.continuous.annealing:annealing", about="Annealing in the same neighbourhood"
)
GENETIC = _paper("genetic", target="heuristics.continuous.genetic:genetic", about="A genetic algorithm on sequences")
ENUMERATE = _paper(
    "enumerate",
    target="exact.continuous.enumeration:enumerate_all",
    about="Every sequence; refuses a size that it cannot finish",
    needs_start=True,
)

_BRANCH = BRANCH_AND_BOUND.having(relax=False)


def _may_keep_a_core(run: Run) -> bool:
    """A small tree's bound may stand still for long, and then be proved at once."""
    return run.threads > 1 and len(run.ledger.instance.jobs) <= 30


TEAM = Team(
    methods=(GREEDY, SEARCH, RELAX, BRANCH_AND_BOUND, MIP, TABU, ANNEALING, GENETIC, ENUMERATE),
    bounds=BOUNDS,
    greedy=GREEDY,
    search=SEARCH,
    turns=(
        Turn(RELAX, most=0.4),
        Turn(_BRANCH, when=_may_keep_a_core),
        Turn(_BRANCH, patience=0.2, most=0.7, when=lambda run: not _may_keep_a_core(run)),
    ),
    head_start=0.002,
)
