"""Lays out lambdaQ text in one style, and changes nothing else about it."""
