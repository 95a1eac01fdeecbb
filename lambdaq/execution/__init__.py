"""Runs a program as a circuit, and then does its classical work on all the outcomes at once.

Start at `experiment`. `frames`, `mixtures` and `playback` are the three ways to run the circuit.
"""
