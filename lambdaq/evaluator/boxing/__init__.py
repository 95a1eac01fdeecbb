"""Builds a circuit in which each call that acts in place is a box, made once.

Start at `machine`. `loops` knows a call again in the same way, to write a recursion as a loop.
"""
