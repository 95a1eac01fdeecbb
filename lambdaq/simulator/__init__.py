"""Quantum states, and gates and measurements on them. It knows nothing of the language.

Start at `state`, which keeps the groups of qubits, then `choice`, which gives each an engine.
`engine` says what an engine must do, and each has a folder.
"""
