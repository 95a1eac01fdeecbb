"""Diagnostics and results as plain text, for a terminal or an editor."""
