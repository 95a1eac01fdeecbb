"""Runs of qubits' labels."""

import pytest

from lambdaq.reports.qubit_labels import in_runs


def register(name, indices):
    return [f"{name}[{index}]" for index in indices]


@pytest.mark.parametrize(
    ("labels", "items"),
    [
        ([], []),
        (register("q", range(8)), register("q", range(8))),
        (register("q", range(9)), ["q[0], …, q[8]"]),
        (
            register("q", [0, 1, 3, 4, 5, 9, 10, 11, 12]),
            ["q[0]", "q[1]", "q[3], …, q[5]", "q[9], …, q[12]"],
        ),
        (register("a", range(5)) + register("b", range(5, 10)), ["a[0], …, a[4]", "b[5], …, b[9]"]),
        (register("q", range(0, 20, 2)), register("q", range(0, 20, 2))),
        (["q", *[f"_{k}" for k in range(1, 100)]], ["q", "_1, …, _99"]),
        (["q", *"_" * 99], ["q", "_, …, _"]),
        ([f"q_{k}" for k in range(9)], [f"q_{k}" for k in range(9)]),
    ],
)
def test_only_labels_that_follow_on_in_a_long_list_are_left_out(labels, items):
    assert in_runs(labels) == items
