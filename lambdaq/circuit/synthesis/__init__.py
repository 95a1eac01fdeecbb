"""Oracles, arithmetic, matrices and Fourier transforms as gates.

Start at `expansion`. A classical operator has several *ways*, each a list of gates that does what
it does, and `selection` takes the cheapest.
"""
