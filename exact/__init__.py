"""Bounds and proofs: relaxations, CP-SAT and MIP models, branch and bound."""
