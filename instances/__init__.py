"""The model, the checker, files, and the Run through which every method reports."""
