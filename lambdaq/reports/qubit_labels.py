"""Qubits' labels, as they are listed for a person."""

import re
from collections.abc import Sequence

_MAX_WRITTEN_OUT = 8
# An item of a register is `qs[3]`, and a qubit without a name `_3`, or `_` where none is numbered.
_INDEX = re.compile(r"(?<=\[)\d+(?=\]$)|(?<=^_)\d+$")


def in_runs(labels: Sequence[str]) -> list[str]:
    """In a long list, three or more labels that follow on become one item: `qs[0], …, qs[99]`."""
    if len(labels) <= _MAX_WRITTEN_OUT:
        return list(labels)
    runs = [[labels[0]]]
    for label in labels[1:]:
        if label == _successor(runs[-1][-1]):
            runs[-1].append(label)
        else:
            runs.append([label])
    return [item for run in runs for item in ([f"{run[0]}, …, {run[-1]}"] if run[2:] else run)]


def _successor(label: str) -> str:
    return _INDEX.sub(lambda index: str(int(index[0]) + 1), label)
