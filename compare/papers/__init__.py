"""The five papers' experiments, as studies."""
