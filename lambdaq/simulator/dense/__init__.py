"""The dense engine: a vector of every amplitude of a group of qubits.

Start at `vector`.
"""
