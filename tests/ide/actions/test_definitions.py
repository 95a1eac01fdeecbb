import pytest


def test_the_signature_goes_below_the_documentation(changes):
    changes(
        "-- Twice.\nb‸oth x = (x, x)\n",
        "Add the signature",
        "-- Twice.\nboth : Classical a => a -> (a, a)\nboth x = (x, x)\n",
    )


@pytest.mark.parametrize(
    "text", ["f : Qubit -> Qubit\n‸f q = H q", "f q = ‸H q", "‸f q = CNOT (q, q)", "f = 1\n‸f = 2"]
)
def test_no_signature_to_add(offered, text):
    assert offered(text, "Add the signature") == {}


def test_a_skeleton(changes):
    changes(
        "‸run : Int -> (Qubit -> Bit)\n  -> [Qubit] -> Bit -- later\n\nmain = 1\n",
        "Start",
        "run : Int -> (Qubit -> Bit)\n  -> [Qubit] -> Bit -- later\nrun n f qs = ?\n\nmain = 1\n",
    )
    changes("‸u : Unitary Qubit", "Start", "u : Unitary Qubit\nu q = ?")


def test_no_skeleton_for_what_is_defined(offered):
    assert offered("‸f : Bit\n\ng = 1\nf = 0") == {}


def test_define_from_a_call(changes):
    own = "-- Main.\nmain =\n  let target = H |0>\n  in measure (%stwist 0.5 target)\n"
    new = "twist : Float -> Qubit -> Qubit\ntwist x target = ?\n\n"
    changes(own % "‸", "Define", new + own % "")


def test_define_from_a_pipeline(changes):
    own = "f : Qubit -> Bit\nf ψ = ψ |> %sstir 3 |> measure"
    changes(own % "‸", "Define", "stir : Int -> Qubit -> Qubit\nstir n ψ = ?\n\n" + own % "")


@pytest.mark.parametrize(
    "text",
    [
        "main = ‸H |0>",
        "f : ‸Thing\nf = ?",
        "f x = case x of\n  ‸Thing -> 1",
        # No one type suits both uses.
        'main = (H (‸make 1), "a" == make 1)',
    ],
)
def test_nothing_to_define(offered, text):
    assert offered(text, "Define") == {}


def test_missing_arms_go_after_a_trailing_comment(changes):
    heading = "data Slot = Empty | One Qubit | Two Qubit Qubit\nf : Slot -> Int\n"
    changes(
        heading + "f slot = ‸case slot of\n    Empty -> 0 -- none\n-- end\n",
        "Add the missing arms",
        heading + "f slot = case slot of\n    Empty -> 0 -- none\n"
        "    One q -> ?\n    Two q r -> ?\n-- end\n",
    )


@pytest.mark.parametrize(
    ("arms", "added"),
    [
        ("[] -> 0", "; n :: rest -> ?"),
        ("[] -> 0; [x] -> x", "; n :: m :: rest -> ?"),
        ("_ :: _ -> 0", "; [] -> ?"),
    ],
)
def test_missing_arms_within_a_line(changes, arms, added):
    heading = "f : [Int] -> Int\nf xs = 1 + ("
    changes(f"{heading}‸case xs of {arms})", "Add", f"{heading}case xs of {arms}{added})")


def test_endless_cases_get_a_wildcard(changes):
    text = "f : Int -> Int\nf n = %scase n of\n\t3 -> 0"
    changes(text % "‸", "Add the missing arm", text % "" + "\n\t_ -> ?")


@pytest.mark.parametrize(
    "text",
    [
        "f xs = ‸case xs of\n  [] -> 0\n  _ -> 1",
        "data T = A Int | B\nf t = let ‸A n = t in n",
    ],
)
def test_no_arm_to_add(offered, text):
    assert offered(text, "Add") == {}
