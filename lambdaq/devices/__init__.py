"""From a circuit to a machine: coupling maps, gate sets, Qiskit's back ends, and clusters.

Start at `target` for a layout, at `backends` for a run, and at `readers` for Cirq and Braket.
"""
