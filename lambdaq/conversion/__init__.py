"""Turns OpenQASM files and Qiskit's circuits into lambdaQ source.

Start at `sources`. Qiskit's readers (`qasm2`, `qasm3`) give a circuit, `lowering` makes it the
statements of `ir`, and `writer` writes those as definitions.
"""
