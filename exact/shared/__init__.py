"""What the structures' bounds and models have in common."""
