"""Heuristics for `continuous` instances."""
