"""Boolean networks, and integers on them. Knows neither the language nor qubits.

Start at `network`. Only `arrays` imports NumPy.
"""
