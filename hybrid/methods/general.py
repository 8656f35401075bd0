"""The methods for any mix of features."""

from functools import partial

from ..method import Method, Team, Turn

_row = partial(Method, structure="general")

BOUNDS = _row("bounds", target="exact.general.bounds:quick_bounds", about="Paths and loads")
GREEDY = _row("greedy", target="heuristics.general.greedy:greedy", about="List scheduling under a few priority rules")
SEARCH = _row("search", target="heuristics.general.search:search", about="Annealing on a list of jobs and their modes")
CP_SAT = _row(
    "cp-sat",
    target="exact.general.cp_sat:cp_sat",
    about="CP-SAT, with an optional interval for each mode",
    needs_start=True,
    isolate_above=2000,
)
MIP = _row(
    "mip",
    target="exact.general.mip:mip",
    about="A disjunctive model, solved by HiGHS",
    needs_start=True,
    isolate_above=40,
)

TEAM = Team(
    methods=(GREEDY, SEARCH, CP_SAT, MIP),
    bounds=BOUNDS,
    greedy=GREEDY,
    search=SEARCH,
    turns=(Turn(CP_SAT, patience=0.2, again=True, parallel=True),),
    head_start=0.01,
)
