"""States and kernels. Knows gates, not the language."""
