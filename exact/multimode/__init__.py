"""Bounds and exact methods for `multimode` instances."""
