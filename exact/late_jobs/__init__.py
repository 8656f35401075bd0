"""Bounds and exact methods for `late-jobs` instances."""
