"""From the keys of a study to the list of its runs."""
