"""Heuristics for `late-jobs` instances."""
