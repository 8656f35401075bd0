"""What a study leaves to read: CSV, LaTeX, plots and report.html."""
