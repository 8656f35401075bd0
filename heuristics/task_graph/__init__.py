"""Heuristics for `task-graph` instances."""
