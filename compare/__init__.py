"""Studies: running methods side by side, storing the runs, and reporting on them."""
