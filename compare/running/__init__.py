"""Doing one run in processes of its own, under hard limits, and checking what they send."""
