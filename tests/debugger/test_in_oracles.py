"""Stopping in and around the classical functions of oracles."""

import pytest

PROGRAM = """
    import std.arithmetic
    good bits =
      div 9 (123456789012 - toInt bits) == 0
    up n x = mod (x + 1) (2 ^ n)
    flip q = X q
    search n =
      let (qs, flag) = controlIf good flip (encode n 2, |0>)
          moved = qs |> permuteWith (up n) (\\x -> mod (x - 1) (2 ^ n)) |> addConstant 4
      in (measureInt moved, measure flag)
"""


def test_a_narrow_oracle_stops_at_each_input(client, start):
    stop, seen = start(PROGRAM, 3, 4, entry="search 3", stopOnEntry=False), []
    while stop["event"] == "stopped":
        seen.append((client.stack()[0][0], [*client.values().values()][-1]))
        stop = client.go("continue")
    inputs = [f"[{x >> 2}, {x >> 1 & 1}, {x & 1}]" for x in range(8)]
    assert seen == [("good", bits) for bits in inputs] + [("up", str(x)) for x in range(8)]
    assert (client.printed, client.errors) == (["(7, 1)"], "")


@pytest.mark.parametrize("width", [11, 40])
def test_a_wide_oracle_says_that_it_is_compiled_and_is_sketched_as_one_box(client, start, width):
    start(PROGRAM, 3, 5, 9, entry=f"search {width}", stopOnEntry=False)
    assert client.stack()[0] == ("flip", 5)
    client.go("continue")
    assert client.values()["flag"] == "|1⟩"
    sketch = client.evaluate(":circuit")
    names = ("oracle", "permute", "addConstant")
    assert sketch.count("┌") == sum(map(sketch.count, names)) and all(n in sketch for n in names)
    # At 40 bits the run checks the divisor, which is no gate and must not cross the wires.
    assert "┼" not in sketch
    client.go("stepBack")
    while client.go("continue")["event"] == "stopped":
        pass
    (notice,) = client.errors.splitlines()
    assert "main.lq:3 is passed by" in notice
    assert client.printed == ["(7, 1)"]
