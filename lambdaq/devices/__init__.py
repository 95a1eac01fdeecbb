"""From a circuit to a machine: coupling maps, gate sets, Qiskit's back ends, and clusters."""
