"""Builds a circuit in which each call that acts in place is a box, made once.

Start at `machine`.
"""
