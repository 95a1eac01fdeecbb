"""Variables, states, circuits, recordings and expressions at a stop."""

import pytest
from debugger.client import RefusedError

BELL = """
main =
  let ψ = H |0>
      (a, b) = CNOT (ψ, |0>)
      bit = read a
  in (bit, measure b)

read q =
  measure q
"""
VALUES = """
data Shape = Dot | Box Int Int

area s = case s of
  Dot -> 0
  Box w h -> w * h

scale x xs shape q =
  let three = 3
      inc k = k + 1
      x = x * three
  in (x, map inc xs, area shape, measure q)

main = scale 0.5 [1, 2] (Box 2 5) |1>
"""


def test_a_qubit_shows_its_state_its_partner_or_what_consumed_it(client, start):
    start(BELL, 3, outcomes=[1])
    assert client.values() == {"ψ": "0.707|0⟩ + 0.707|1⟩"}
    details = client.rows(client.rows(client.scopes()["Locals"])["ψ"]["variablesReference"])
    assert [row["value"] for row in details.values()] == ["0.5", "(1, 0, 0)", "q0"]
    client.go("next")
    assert client.values() == {
        "ψ": "consumed by CNOT on line 3",
        "a": "entangled with b: 0.707|00⟩ + 0.707|11⟩",
        "b": "entangled with a: 0.707|00⟩ + 0.707|11⟩",
    }
    assert list(client.values("Quantum state")) == ["qubits", "entangled", "|00⟩", "|11⟩"]
    client.go("stepIn")
    assert client.values()["q"].startswith("entangled with main.b:")
    assert client.values(frame=1)["a"] == "consumed by read on line 4"
    client.go("stepOut")
    assert (client.values()["bit"], client.values()["b"]) == ("1", "|1⟩")


def test_a_use_in_the_other_branch_consumes_nothing(client, start):
    start("f b q =\n  if b\n    then X q\n    else H q\nmain = f 0 |1>", 4)
    assert client.values() == {"b": "0", "q": "|1⟩"}


def test_a_register_shows_its_state_and_opens(client, start):
    start("main =\n  let qs = [|1>, |0>, |->]\n  in measureAll qs", 3)
    row = client.rows(client.scopes()["Locals"])["qs"]
    assert (row["value"], row["type"]) == ("0.707|100⟩ - 0.707|101⟩", "[Qubit]")
    items = [item["value"] for item in client.rows(row["variablesReference"]).values()]
    assert items == ["|1⟩", "|0⟩", "0.707|0⟩ - 0.707|1⟩"]


def test_a_wide_product_state_is_not_said_to_be_entangled(client, start):
    start("main =\n  let qs = qft (qubits 17)\n  in measureAll qs", 3)
    assert list(client.values("Quantum state"))[:2] == ["qubits", "perhaps entangled"]


def test_a_wide_entangled_state_is_shown(client, start):
    start("import std.states (ghz)\nmain =\n  let qs = at 0 T (ghz 100)\n  in measureAll qs", 4)
    assert client.values("Quantum state") == {
        "qubits": "qs[0], …, qs[99]",
        "entangled": "qs[0], …, qs[99]",
        "|0000…0000⟩": "0.707  (50.0%)",
        "|1111…1111⟩": "0.5+0.5i  (50.0%)",
    }
    assert whole_kets(client) == [f"|{'0' * 100}⟩", f"|{'1' * 100}⟩"]


def test_wide_kets_with_the_same_ends_are_told_apart(client, start):
    start("main =\n  let qs = at 8 H (qubits 17)\n  in measureAll qs", 3)
    assert list(client.values("Quantum state")) == ["qubits", "|0000…0000⟩ #1", "|0000…0000⟩ #2"]
    assert whole_kets(client) == [f"|00000000{bit}00000000⟩" for bit in "01"]


def test_a_ket_of_sixteen_digits_is_whole(client, start):
    start("main =\n  let qs = qubits 16\n  in measureAll qs", 3)
    assert list(client.values("Quantum state")) == ["qubits", f"|{'0' * 16}⟩"]


def whole_kets(client):
    rows = client.rows(client.scopes()["Quantum state"])
    opened = [client.rows(row["variablesReference"]) for n, row in rows.items() if "⟩" in n]
    return [children["ket"]["value"] for children in opened]


def test_the_circuit_has_only_what_has_been_done(client, start):
    start(BELL, 3, 5)
    assert "1 qubit, depth 1, 1 gate" in client.values("Circuit so far").values()
    client.go("continue")
    diagram = client.evaluate(":circuit")
    assert diagram.splitlines() == list(client.values("Circuit so far").values())
    assert "H" in diagram
    assert diagram.endswith("2 gates, 1 measurement")


@pytest.mark.parametrize(
    ("use", "title"),
    [
        ("adjoint turn |1>", "adjoint turn |1>"),
        ("control turn (|+>, |1>)", "control turn (|+>, |1>)"),
        ("\n  let q = |1> in qif |+> then (|1>, turn q) else (|0>, q)", "qif |+> then"),
    ],
)
def test_a_recording_shows_its_gates_and_the_state_before_it(client, start, use, title):
    start(f"turn q =\n  let r = S (H q)\n  in T r\nmain = {use}", 3)
    (recording,) = [name for name in client.scopes() if name.startswith("Recording for ")]
    assert title in recording
    diagram = "\n".join(client.values(recording).values())
    assert diagram.index("H") < diagram.index("S")
    assert "T" not in diagram
    assert "S" not in client.evaluate(":circuit")
    row = client.rows(client.scopes()["Locals"])["r"]
    assert row["value"].startswith("being recorded, on q")
    assert (
        client.rows(row["variablesReference"])["chance of 1 before the recording"]["value"] == "1"
    )


def test_equivalent_has_a_recording_and_no_state(client, start):
    start("turn q =\n  H q\nmain = equivalent 1 (map turn) (map H)", 2)
    assert sum(name.startswith("Recording for equivalent") for name in client.scopes()) == 1
    assert client.values("State before the recording") == {"qubits": "none"}


def test_a_recording_that_has_ended_is_not_shown(client, start):
    flip = "qif |+> then (|1>, |0>) else (|0>, |1>)"
    start(f"keep p =\n  p\nmain =\n  let spare = |1>\n  in (keep ({flip}), spare)", 2)
    assert "Quantum state" in client.scopes(frame=1)
    assert client.values(frame=1) == {"spare": "|1⟩"}
    client.go("stepOut")
    assert client.values() == {
        "spare": "consumed on line 5",
        "(result)": "0.707|011⟩ + 0.707|101⟩",
    }


def test_expressions_have_the_types_of_this_call(client, start):
    start(VALUES, 11, 5)
    assert client.values() == {
        "xs": "[1, 2]",
        "shape": "Box 2 5",
        "q": "|1⟩",
        "three": "3",
        "inc": "<function>",
        "x": "1.5",
    }
    for expression, value in {
        "x / 2": "0.75",
        "x + 1": "2.5",
        "map inc xs": "[2, 3]",
        "area shape + three": "13",
        "let y = 2\n    z = 3\nin y * z + sum xs": "9",
        "(\\q -> q) 1": "1",
        "probability (\\() -> measure |1>)": "1.0",
        "q": "|1⟩",
    }.items():
        assert client.evaluate(expression) == value
    for expression, why in {
        "measure q": "`q` holds a qubit",
        "measure |0>": "only a classical expression",
        "xs + 1": r"\[Int\]",
        "div 1 0": "division by zero",
        "1 +": "expected",
        "nonesuch": "nonesuch",
    }.items():
        with pytest.raises(RefusedError, match=why):
            client.evaluate(expression)
    with pytest.raises(RefusedError, match="not a local variable"):
        client.evaluate("main", context="hover")
    assert client.go("continue")["reason"] == "breakpoint"
    assert client.values() == {"s": "Box 2 5", "w": "2", "h": "5"}
    assert client.evaluate("x", frame=1) == "1.5"


def test_another_notation_shows_only_the_users_variables(client, start):
    start("f : QBit -o Bit\nf q =\n  measure q\nmain : Bit\nmain = f (X (new 0))", 3, name="a.fq")
    assert client.stack() == [("f", 3), ("main", 5)]
    assert client.values() == {"q": "|1⟩"}
