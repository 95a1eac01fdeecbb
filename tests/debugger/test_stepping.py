"""Breakpoints, steps in both directions, and the call stack."""

import pytest
from debugger.client import RefusedError

PLAIN = """
double (n : Int) =
  let twice = n + n
  in twice

main =
  let a = double (sum [1, 2])
      _ = print a
      b = a |> double |> double
  in double b
"""
LOOP = """
total : Int -> Int -> Int
total n so =
  if n == 0
    then so
    else total (n - 1) (so + n)

main = total 5 0
"""


def place(client):
    top = client.frames()[0]
    return top["name"], top["line"], top["column"]


def test_without_breakpoints_it_runs_to_the_end(client, start):
    assert start(PLAIN) == {"event": "exited", "exitCode": 0}
    client.event("terminated")
    assert client.printed == ["6", "48"]


def test_step_over_visits_bindings_stages_and_the_body_and_step_back_undoes_each(client, start):
    assert start(PLAIN, stopOnEntry=True)["reason"] == "entry"
    wanted = [("main", *at) for at in [(6, 7), (7, 7), (8, 7), (8, 16), (8, 26), (9, 6)]]
    for expected in wanted:
        assert place(client) == expected
        assert client.go("next")["reason"] == "step"
    assert client.values()["(result)"] == "48"
    for expected in [*wanted[::-1], wanted[0]]:
        client.go("stepBack")
        assert place(client) == expected
    assert client.values() == {}
    client.go("continue")
    assert client.printed == ["6", "48"]


def test_step_in_and_out_pass_the_prelude_by(client, start):
    start(PLAIN, stopOnEntry=True)
    client.go("stepIn")
    assert client.stack() == [("double", 2), ("main", 6)]
    assert client.values() == {"n": "3"}
    client.go("stepBack")
    assert client.stack() == [("main", 6)]
    client.go("stepIn")
    client.go("stepOut")
    assert client.stack() == [("main", 7)]
    assert client.values() == {"a": "6"}


def test_a_tail_call_keeps_its_caller_and_step_out_shows_the_result(client, start):
    start(PLAIN, 9)
    client.go("stepIn")
    assert client.stack() == [("double", 2), ("main", 9)]
    assert client.values(frame=1) == {"a": "6", "b": "24"}
    client.go("stepOut")
    assert client.stack() == [("main", 9)]
    assert client.values()["(result)"] == "48"


def test_a_stage_shows_what_it_is_given_and_its_line_stops_once(client, start):
    start(PLAIN, 8)
    client.go("next")
    client.go("next")
    assert client.values()["|>"] == "12"
    client.go("reverseContinue")
    assert client.go("continue")["event"] == "exited"


def test_a_breakpoint_may_be_on_one_stage(client, start):
    start(PLAIN, {"line": 8, "column": 27})
    assert place(client) == ("main", 8, 26)


def test_a_breakpoint_moves_to_code_or_says_why_not(client, start):
    start(LOOP + "\n-- the end\n", 1, 2, 6, 9, {"line": 3, "condition": "n =="})
    assert [b.get("line") for b in client.placed] == [3, 3, 7, None, None]
    assert [b["verified"] for b in client.placed] == [True, True, True, False, False]
    assert client.stack() == [("main", 7)]


def test_a_condition_and_reverse_continue(client, start):
    stop = start(LOOP, {"line": 3, "condition": "mod n 2 == 0"})
    assert (stop["reason"], stop["hitBreakpointIds"]) == ("breakpoint", [client.placed[0]["id"]])
    seen = [client.values()["n"]]
    for command in ["continue", "continue", "reverseContinue", "reverseContinue"]:
        assert client.go(command)["reason"] == "breakpoint"
        seen.append(client.values()["n"])
    assert seen == ["4", "2", "0", "2", "4"]
    assert client.stack() == [("total", 3), ("total", 5), ("main", 7)]
    assert client.go("reverseContinue")["reason"] == "entry"


def test_a_condition_finds_the_function_on_its_line_that_has_the_variable(client, start):
    start("main = for (range 0 9) (\\k t -> t + k) 0", {"line": 1, "condition": "k == 4"})
    assert client.values() == {"k": "4", "t": "6"}


@pytest.mark.parametrize(
    ("condition", "why"), [("n + 1", "not `Bit`"), ("div n 0 == 1", "zero"), ("zz == 1", "zz")]
)
def test_a_condition_that_has_no_value_stops_and_says_why(client, start, condition, why):
    assert start(LOOP, {"line": 3, "condition": condition})["reason"] == "breakpoint"
    assert why in client.errors


def test_a_breakpoint_in_an_imported_file_may_be_set_before_the_launch(client, start, tmp_path):
    library = tmp_path / "sums.lq"
    library.write_text("step = 10\nadd k = k + step\n")
    assert client.break_at(library, {"line": 2, "condition": "k > step"})[0]["verified"]
    start("import sums as S\n\nmain = map S.add [1, 20]")
    assert [frame["source"]["path"] for frame in client.frames()] == [
        str(library),
        str(client.path),
    ]
    assert client.evaluate("k + step") == "30"


def test_pause_a_loop_without_end_whose_stack_stays_small(client, tmp_path):
    (path := tmp_path / "loop.lq").write_text(
        "spin n =\n  spin (n + 1)\nmain : Int\nmain = spin 0\n"
    )
    client.request("launch", program=str(path))
    client.break_at(path, {"line": 2, "condition": "n == 500"})
    client.go("configurationDone")
    client.break_at(path)
    client.request("continue", threadId=1)
    with pytest.raises(RefusedError, match="not stopped"):
        client.frames()
    assert client.go("pause")["reason"] == "pause"
    assert len(client.stack()) < 200
    assert client.stack()[-1] == ("main", 4)
    turns = int(client.values()["n"])
    client.go("stepBack")
    assert int(client.values()["n"]) == turns - 1
    client.request("continue", threadId=1)
    client.request("terminate")
    client.event("terminated")


def test_it_stops_at_an_error_and_can_go_back_from_it(client, start):
    stop = start("ratio a b =\n  let c = b - 2\n  in div a c\nmain = 1 + ratio 7 2")
    assert (stop["reason"], stop["text"]) == ("exception", "division by zero")
    assert client.request("exceptionInfo", threadId=1)["exceptionId"] == "runtime"
    assert client.stack() == [("ratio", 3), ("main", 4)]
    assert client.values() == {"a": "7", "b": "2", "c": "0"}
    assert "error[runtime]" in client.errors
    assert client.go("stepBack")["reason"] == "step"
    assert client.stack() == [("ratio", 3), ("main", 4)]
    assert client.go("continue")["reason"] == "exception"
    assert client.go("continue") == {"event": "exited", "exitCode": 1}


def test_a_recursion_without_end_is_an_error_as_in_a_run(client, start):
    assert "without end" in start("f n = 1 + f n\nmain : Int\nmain = f 0")["text"]


def test_the_stack_is_right_on_each_path_of_a_probability(client, start):
    text = "keep b =\n  b\ncoin () = keep (measure (H |0>))\nmain = probability coin"
    start(text, 2)
    for bit in "01":
        assert client.stack() == [("keep", 2), ("coin", 3), ("main", 4)]
        assert client.values() == {"b": bit}
        client.go("continue")
    assert float(client.printed[0]) == pytest.approx(0.5)
