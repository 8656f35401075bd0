"""Heuristics for `multimode` instances."""
