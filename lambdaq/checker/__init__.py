"""Names, types, linearity, effects and pattern coverage."""
