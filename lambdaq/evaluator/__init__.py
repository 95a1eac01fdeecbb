"""Runs checked programs against a quantum back end."""
