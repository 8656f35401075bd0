"""The adapters to CP-SAT, HiGHS and PuLP. No other module runs a solver."""
