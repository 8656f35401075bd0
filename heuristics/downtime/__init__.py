"""Heuristics for `downtime` instances."""
