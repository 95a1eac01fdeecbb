"""Circuits as OpenQASM, and as Qiskit's.

Start at `qasm3`. The forms for Cirq, Braket and the QDK share `plain_gates`.
"""
