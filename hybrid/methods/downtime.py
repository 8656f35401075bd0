"""The methods for `downtime` instances."""

from functools import partial

from ..method import Method, Team, Turn

_row = partial(Method, structure="downtime")
_PAPER = "Selt and Zitouni 2014"

BOUNDS = _row("bounds", target="exact.downtime.bounds:fluid_bound", about="The fluid bound")
GREEDY = _row(
    "greedy", target="heuristics.downtime.greedy:greedy", about="Fills the windows in ratio order", source=_PAPER
)
SEARCH = _row("search", target="heuristics.downtime.search:search", about="Annealing by exact re-splits of two windows")
RELAX = _row(
    "relax",
    target="exact.downtime.relax:relax",
    about="A price per job and a dynamic program per window, with a repaired schedule",
    needs_start=True,
)
SWEEP = _row(
    "sweep",
    target="exact.downtime.relax:sweep",
    about="Dynamic programming over the loads of all windows, pruned by the prices",
    needs_start=True,
)

TEAM = Team(
    methods=(GREEDY, SEARCH, RELAX, SWEEP),
    bounds=BOUNDS,
    greedy=GREEDY,
    search=SEARCH,
    turns=(Turn(SWEEP),),
)
