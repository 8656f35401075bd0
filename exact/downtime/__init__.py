"""Bounds and exact methods for `downtime` instances."""
