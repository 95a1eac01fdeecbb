"""How many entangled qubits fit in the memory that this process may use."""

import sys

import psutil

from lambdaq.simulator.cgroups import memory_limits

# The state before a run of gates, the state after it, and a buffer.
_VECTORS_NEEDED = 3
# No machine is asked about states this small.
ALWAYS_FITS = 20


class StateTooLargeError(Exception):
    def __init__(self, qubits: int, most: int) -> None:
        super().__init__(f"{qubits} entangled qubits, where {most} fit")
        self.qubits = qubits
        self.most = most


def require_memory(qubits: int, amplitude_bytes: int) -> None:
    if qubits > ALWAYS_FITS and qubits > (most := widest_vector(amplitude_bytes)):
        raise StateTooLargeError(qubits, most)


def widest_vector(amplitude_bytes: int) -> int:
    """In qubits."""
    return (_usable_bytes() // (_VECTORS_NEEDED * amplitude_bytes)).bit_length() - 1


def share_in_use() -> float:
    return psutil.Process().memory_info().rss / _usable_bytes()


def _usable_bytes() -> int:
    limits = [psutil.virtual_memory().available + psutil.Process().memory_info().rss]
    limits += memory_limits()
    if sys.platform != "win32":
        import resource

        if (cap := resource.getrlimit(resource.RLIMIT_AS)[0]) != resource.RLIM_INFINITY:
            memory = psutil.Process().memory_info()
            limits.append(cap - (memory.vms - memory.rss))
    return max(int(min(limits)), 1)
