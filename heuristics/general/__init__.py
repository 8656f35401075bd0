"""Heuristics for any mix of features and any objective."""
