"""Bounds and exact methods for `continuous` instances."""
