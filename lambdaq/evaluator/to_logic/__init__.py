"""Turns a classical function into a Boolean network, by running it on bits that are unknown.

Start at `interpreter`.
"""
