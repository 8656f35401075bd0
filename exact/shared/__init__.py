"""Pieces that several relaxations use."""
