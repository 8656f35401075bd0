"""Bounds and exact methods for `task-graph` instances."""
