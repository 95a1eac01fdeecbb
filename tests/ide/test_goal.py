"""The goal view's data. Its states are worked out by hand, or by Qiskit."""

import cmath
import math
import random

import numpy as np
import pytest
from support import CURSOR, module_and_offset

from lambdaq.ide.goal import goal as goals
from lambdaq.ide.goal.rendering import as_json
from lambdaq.ide.hover import hover

TELEPORT = """
teleport payload =
  let (a, b) = CNOT (H |0>, |0>)
      (payload, a) = CNOT (payload, a)
      z = measure (H payload)
      x = measure a
  in b |> when x X |> when z Z

main = teleport (Ry 1 |0>)
testKeepsOne = measure (teleport |1>)
"""


def goal(marked, entry=None, call=0):
    module, offset = module_and_offset(marked)
    found = goals.goal_at(module, offset, entry, call)
    return found and as_json(module, found)


def at(text, place, **options):
    assert place in text
    return goal(text.replace(place, CURSOR + place, 1), **options)


def amplitudes(found):
    terms = found["state"]["amplitudes"]
    return {t["ket"]: cmath.rect(math.sqrt(t["probability"]), t["phase"]) for t in terms}


def bloch(found, position=0):
    return [found["state"]["bloch"][position][axis] for axis in "xyz"]


def names(variables):
    return [variable["name"] for variable in variables]


def test_after_a_binding_in_a_function():
    found = at(TELEPORT, "CNOT (H")
    assert (found["entry"], found["entries"]) == ("main", ["main", "testKeepsOne", "teleport"])
    assert names(found["linear"]) == found["state"]["qubits"] == ["payload", "a", "b"]
    assert found["state"]["groups"] == [["payload"], ["a", "b"]]
    assert found["state"]["trace"] == ["main, line 9"]
    assert bloch(found) == pytest.approx([math.sin(1), 0, math.cos(1)])
    assert bloch(found, 1) == [0, 0, 0]
    zero, one = math.cos(0.5) / math.sqrt(2), math.sin(0.5) / math.sqrt(2)
    assert amplitudes(found) == pytest.approx({"000": zero, "011": zero, "100": one, "111": one})


@pytest.mark.parametrize(("call", "outcomes"), [*enumerate(["00", "01", "10", "11"])])
def test_each_outcome_is_a_call_to_page_through(call, outcomes):
    half_way, done = at(TELEPORT, "when x", call=call), at(TELEPORT, "when z", call=call)
    assert (done["call"], done["calls"], done["more"]) == (call, 4, False)
    assert done["state"]["outcomes"] == outcomes
    assert done["state"]["probability"] == pytest.approx(0.25)
    assert [value["value"] for value in done["state"]["values"]] == list(outcomes)
    assert bloch(half_way)[0] == pytest.approx(math.sin(1) * (-1) ** int(outcomes[0]))
    assert bloch(done) == pytest.approx([math.sin(1), 0, math.cos(1)])
    assert done["linear"] == []


def test_a_call_past_the_last_is_the_last():
    assert at(TELEPORT, "when z", call=99)["state"]["outcomes"] == "11"


@pytest.mark.parametrize(
    ("entry", "wanted"),
    [("testKeepsOne", [0, 0, -1]), ("teleport |i>", [0, 1, 0]), ("teleport", [0, 0, 1])],
)
def test_the_user_picks_the_entry(entry, wanted):
    assert bloch(at(TELEPORT, "when z", entry=entry)) == pytest.approx(wanted)


def test_a_hole_has_its_sizes_and_its_state():
    found = goal("""
        chain : (n : Int) -> Qubit -> [Qubit; n + 1]
        chain n q = if n == 0 then ‸?last else let (q, next) = share q in q :: chain (n - 1) next
        main = chain 2 |->
    """)
    assert found["wanted"] == {"text": "?last", "type": "[Qubit; n + 1]"}
    assert (found["known"], names(found["linear"])) == (["n = 0"], ["q"])
    assert found["state"]["groups"] == [["q", "_1", "_2"]]
    assert amplitudes(found) == pytest.approx({"000": 0.5**0.5, "111": -(0.5**0.5)})


def test_a_hole_on_another_path_is_no_obstacle():
    found = goal("main = let (a, b) = CNOT |+0> in if measure a then ‸?one else ?zero")
    assert (amplitudes(found), found["calls"]) == ({"1": 1}, 1)


def test_a_hole_in_a_lambda_is_reached_by_its_call():
    found = goal("main = for [1, 2] (\\k q -> ‸?) |1>")
    assert found["state"]["values"] == [{"name": "k", "value": "1"}]
    assert amplitudes(found) == {"1": 1}


@pytest.mark.parametrize("turns", range(3))
def test_a_function_without_parameters_shows_each_time_that_it_returns(turns):
    found = goal("step = ‸Ry 0.5 >> Rz 0\nmain = power 3 step |0>", call=turns)
    assert (found["calls"], bloch(found)[2]) == (3, pytest.approx(math.cos(0.5 * (turns + 1))))


def test_a_test_that_looks_from_outside_is_followed():
    text = "coin () = |0> |> ‸H |> measure\ntestFair = near (probability coin) 0.5"
    assert bloch(goal(text)) == [1, 0, 0]


def test_a_recording_says_so():
    found = goal("turn q = q |> ‸H |> S\nmain = adjoint turn |0>")
    assert bloch(found) == [1, 0, 0]
    assert "being recorded" in found["note"]


def test_a_group_too_wide_to_divide_says_so():
    found = goal("main = qubits 17 |> map H |> ‸qft")
    assert len(found["state"]["groups"]) == 1
    assert "some may not be" in found["note"]


def test_a_wide_state_of_few_terms_is_shown_whole():
    found = goal("import std.states (ghz)\nmain = ghz 100 |> ‸at 3 T")
    wanted = {"0" * 100: 0.5**0.5, "1" * 100: 0.5 + 0.5j}
    assert (amplitudes(found), found["note"]) == (pytest.approx(wanted), "")
    assert list(map(len, found["state"]["groups"])) == [100]


def test_a_wide_stabiliser_state_is_divided_exactly():
    link = "for (range 1 60) (\\k -> at2 (k - 1) k CZ)"
    found = goal(f"main = qubits 60 |> map H |> {link} |> ‸at2 24 25 CZ")
    assert (list(map(len, found["state"]["groups"])), found["note"]) == ([25, 35], "")
    assert abs(amplitudes(found)["0" * 60]) == pytest.approx(2**-30)


def test_a_wide_product_state_is_never_formed():
    state = goal("main = qubits 200 |> ‸at 199 X |> on (range 0 40) (map H)")["state"]
    assert [term["ket"] for term in state["amplitudes"]] == ["0" * 199 + "1"]
    state = goal("main = qubits 40 |> ‸map H")["state"]
    assert len(state["amplitudes"]) + state["omitted"] == 2**40


@pytest.mark.parametrize("seed", range(5))
def test_the_state_is_qiskits(seed):
    from qiskit import QuantumCircuit
    from qiskit.quantum_info import Pauli, Statevector

    rng, circuit, stages = random.Random(seed), QuantumCircuit(4), []
    for _ in range(8):
        (j, k), angle = rng.sample(range(4), 2), round(rng.uniform(0, 6), 3)
        circuit.rx(angle, j)
        circuit.cx(j, k)
        stages += [f"at {j} (Rx {angle})", f"at2 {j} {k} CNOT"]
    found = goal(f"main = qubits 4 |> {' |> '.join(stages)}‸")
    vector = Statevector(circuit)
    ours = [amplitudes(found).get(f"{index:04b}", 0) for index in range(16)]
    assert np.allclose(ours, vector.reverse_qargs().data)
    for k in range(4):
        wanted = [vector.expectation_value(Pauli(axis), [k]).real for axis in "XYZ"]
        assert bloch(found, k) == pytest.approx(wanted, abs=1e-8)


@pytest.mark.parametrize(
    ("marked", "entry", "words"),
    [
        ("f n = qubits n |> ‸map H", None, "Nothing in this file runs `f`"),
        ("f n = ‸qubits n\nmain = H (f 1)", None, "`main` uses `f`, but cannot run"),
        ("f q = (‸H q, q)", None, "until the errors in `f`"),
        ("main = if 0 then ‸H |0> else |0>", None, "`main` never comes here"),
        ("main = let n = div 1 0 in ‸qubits n", None, "stops on line 1 before it comes here"),
        ("f q = ‸H q", "f (", "`f (` cannot run"),
        ("f n = ‸qubits n", "f", "takes more than qubits"),
        ("spin n = spin n\nmain = let u = spin () in ‸H u", None, "did not come here within"),
    ],
)
def test_why_there_is_no_state(marked, entry, words, monkeypatch):
    monkeypatch.setattr(goals, "MAX_SECONDS", 0.2)
    found = goal(marked, entry)
    assert found["state"] is None
    assert words in found["note"]
    assert found["note"] in found["text"]


def test_an_endless_run_has_more_calls_than_are_counted():
    found = goal("spin q = spin (q |> ‸X)\nmain = spin |0>", call=3)
    assert (found["more"], amplitudes(found)) == (True, {"0": 1})


def test_outside_a_definition_there_is_no_goal():
    assert goal("data T = ‸A | B\nmain = 1") is None
    assert goal("main = 1\n\n‸\nother = 2") is None


def test_hover_reaches_into_a_lambda():
    found = hover(*module_and_offset("main = map (\\q -> let ‸r = H q in r) [|0>]"))
    assert found.figure.text == "0.707|0⟩ + 0.707|1⟩"


def test_every_place_of_a_program_has_a_goal_or_none():
    text = (
        TELEPORT
        + "f c = qif c then (|1>, 0.6 * |0> + 0.8 * |1>) else (|0>, let g x = H x in g |0>)"
    )
    module, _ = module_and_offset(text + CURSOR)
    labels = set()
    for offset in range(len(text) + 1):
        if found := goals.goal_at(module, offset):
            assert as_json(module, found)["state"], offset
            labels.add(found.label)
    assert {"with `payload`", "after `b`", "after `when x X`", "with `x`"} <= labels


@pytest.mark.parametrize(
    ("place", "caption", "kets"),
    [
        ("|> when x", "State after `when x X`", "0.878|0⟩ + 0.479|1⟩"),
        ("when z", "State after `when z Z`", "0.878|0⟩ + 0.479|1⟩"),
        ("payload =", "State with `payload`", "0.878|0⟩ + 0.479|1⟩"),
    ],
)
def test_hover_has_the_same_places(place, caption, kets):
    figure = hover(*module_and_offset(TELEPORT.replace(place, CURSOR + place, 1))).figure
    assert figure.caption.startswith(caption)
    assert figure.text == kets


ORACLE = """
import std.arithmetic
good bits = toInt bits == 2
main =
  let (qs, flag) = controlIf good X (encode WIDTH 2 |> at 0 H, |0>)
      moved = addConstant 1 qs
  in (moved, flag)
"""


def test_the_function_of_a_narrow_oracle_has_a_call_for_each_input():
    found = at(ORACLE.replace("WIDTH", "3"), "toInt", call=5)
    assert found["calls"] == 8
    assert found["state"]["values"][0] == {"name": "bits", "value": "[1, 0, 1]"}


def test_a_wide_oracle_says_that_it_is_compiled_and_has_a_state_after_it():
    text = ORACLE.replace("WIDTH", "30")
    assert "compiles this into an oracle" in at(text, "toInt")["note"]
    state = at(text, "moved =")["state"]
    assert state["qubits"][:2] == ["flag", "moved[0]"]
    assert {term["ket"] for term in state["amplitudes"]} == {f"10{3:029b}", f"01{3:029b}"}


def test_the_text_shortens_a_wide_register_and_the_data_does_not():
    text = "import std.states (ghz)\nmain =\n  let turned = at 0 T (ghz 100)\n  in ones ?rest"
    found = at(text, "?rest")
    lines = [line.strip() for line in found["text"].splitlines()]
    assert "state of turned[0], …, turned[99]" in lines
    assert "entangled: turned[0], …, turned[99]" in lines
    labels = [f"turned[{k}]" for k in range(100)]
    assert (found["state"]["qubits"], found["state"]["groups"]) == (labels, [labels])
