"""From stored runs to gaps, summaries and tests."""
