"""Choosing how measurements fall."""

from itertools import product

import pytest
from debugger.client import RefusedError
from support import ROOT

PAIR = """
main =
  let (a, b) = CNOT (H |0>, |0>)
      _ = print "ready"
      x = measure a
      _ = print x
      y = measure b
  in (x, y)
"""


@pytest.mark.parametrize("outcomes", [*product([0, 1], repeat=2)])
def test_teleportation_works_for_each_pair_of_outcomes(client, start, outcomes):
    text = (ROOT / "examples/teleport.lq").read_text(encoding="utf-8")
    start(text, 11, entry="teleport (Ry 1 |0>)", outcomes=outcomes)
    assert (client.values()["z"], client.values()["x"]) == tuple(map(str, outcomes))
    for _ in range(3):
        client.go("next")
    # cos(1/2) and sin(1/2).
    assert client.values()["(result)"] == "0.878|0⟩ + 0.479|1⟩"


def test_changing_a_past_outcome_goes_on_from_there(client, start):
    start(PAIR, 7, outcomes=[0, 0])
    client.choose("m0", 1)
    client.event("stopped")
    assert client.stack() == [("main", 5)]
    assert (client.values()["x"], client.values()["b"]) == ("1", "|1⟩")
    client.go("continue")
    client.go("continue")
    assert client.printed == ["ready", "0", "1", "11"]


@pytest.mark.parametrize("bit", [0, 1])
def test_choosing_the_next_outcome(client, start, bit):
    start(PAIR, 4, seed=1)
    client.choose("next", bit)
    assert client.values("Measurements") == {"next": str(bit)}
    client.go("continue")
    assert client.printed[-1] == f"{bit}{bit}"


def test_an_impossible_change_is_refused_and_nothing_is_lost(client, start):
    start(PAIR, 7, outcomes=[1])
    for name, value, why in [("m1", 0, "measurement m1 cannot give 0"), ("m0", 7, "0 or 1")]:
        with pytest.raises(RefusedError, match=why):
            client.choose(name, value)
    with pytest.raises(RefusedError, match="only the outcomes"):
        client.request(
            "setVariable", variablesReference=client.scopes()["Locals"], name="x", value="0"
        )
    client.go("continue")
    assert client.printed == ["ready", "1", "11"]


def test_an_impossible_outcome_stops_the_run_and_can_be_mended(client, start):
    stop = start(PAIR, outcomes=[1, 0])
    assert stop["text"] == "measurement m1 cannot give 0: that outcome has probability 0"
    assert client.stack() == [("main", 6)]
    client.choose("m1", 1)
    client.event("stopped")
    assert client.values()["y"] == "1"


@pytest.mark.parametrize("bit", [0, 1])
@pytest.mark.parametrize("drop", ["discard a", "discard (reset a)"])
def test_a_discard_uses_no_outcome_and_rules_none_out(client, start, bit, drop):
    text = f"main =\n  let (a, b) = CNOT (H |0>, |0>)\n      () = {drop}\n  in measure b"
    start(text, seed=0, outcomes=[bit])
    assert client.printed == [str(bit)]


def test_outcomes_go_to_each_qubit_of_a_register_and_of_the_result(client, start):
    start("main = (measureAll [|+>, |+>, |+>], |+>, |+>)", outcomes=[1, 1, 0, 0, 1])
    assert client.printed == ["11001"]


def test_without_a_seed_a_replay_takes_the_same_path(client, start):
    start("main =\n  let bits = measureAll (map H (qubits 200))\n  in ones bits", 3)
    bits = client.values()["bits"]
    # Seven standard deviations.
    assert 50 < bits.count("1") < 150
    client.go("stepBack")
    client.go("next")
    assert client.values()["bits"] == bits
