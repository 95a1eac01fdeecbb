import random
import re

import pytest
from support import findings, program

import lambdaq
from lambdaq.base.source import Source
from lambdaq.syntax import ast
from lambdaq.syntax.declarations import documentation, split_after_edit, split_declarations
from lambdaq.syntax.parser import parse_declaration


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("main = let a = 2; b = 3; in a * b", "6"),
        ("main =\n  let\n    a = 2\n    b =\n      a\n        + 1\n  in\n  b", "3"),
        ("main = let a = 2\nin a", "2"),
        ("main =\n\tlet a = 2\n            b = 3\n\tin a + b", "5"),
        ("main = (case 2 of 2 -> 3; _ -> 4, let a = 5 in a)", "(3, 5)"),
        ("main = if 1 then case 2 of _ -> 3 else 4", "3"),
        ("main = case case 2 of n -> n + 1 of m -> m * 2", "6"),
        ("main = (case 2 of n -> n : Float)", "2.0"),
        ("main = let n : Float = 2 in n", "2.0"),
        ("main = let (a : Float, [b : Int]) = (2, [3]) in (a, b)", "(2.0, 3)"),
        ("main = let a :: _ : [Float] = [2] in a", "2.0"),
        ("main = (let a = 1; b : Float = 2 in b, 3)", "(2.0, 3)"),
        ("main = let a = (case 2 of n -> n : Float) in a", "2.0"),
        ("main = case 5 of\n  0 -> case 1 of\n    _ -> 2\n  _ -> 3", "3"),
        (
            "main =\n  let a = if 0\n      then 2\n      else 3\n      b = [\n    a,\n  ]\n  in b",
            "[3]",
        ),
        ("main = {- a {- nested\nx = 1 -} comment -} 2 -- {-\nother = 3", "2"),
        ('main = "{- -- \\" "\nother = 3', '"{- -- \\" "'),
        ("main = let offset = 1; n = 3 in n -offset", "2"),
        ("main = let λ = 2; ψ' = 3; 変 = 4; _x = 5; कि = 6 in λ + ψ' + 変 + _x + कि", "20"),
        ("main = (1e-3, 2E2, im 0.5i)", "(0.001, 200.0, 0.5)"),
        ("main = |1⟩|>X|>measure", "0"),
        ("main = let (a, b) = |--> in (H a, H b)", "11"),
        ("main = 2 :: [3] ++ [4] |> reverse >> sum", "9"),
    ],
)
def test_text_and_layout(text, value):
    assert program(text).probabilities() == pytest.approx({value: 1})


def test_spans_are_exact():
    text = "f (a, b) = let c = (H a) in (c) |> g [b]"
    nodes = ast.walk(parse_declaration(text).declaration.value)
    assert [text[slice(*node.span)] for node in nodes][1:] == [
        *("(a, b)", "a", "b", "let c = (H a) in (c) |> g [b]", "c = (H a)", "c", "H a", "H", "a"),
        *("(c) |> g [b]", "c", "|>", "g [b]", "g", "[b]", "b"),
    ]


@pytest.mark.parametrize("seed", range(4))
def test_splitting_around_an_edit_equals_splitting_afresh(seed):
    chance = random.Random(seed)
    bits = [
        "\n",
        "\n",
        "\n",
        "\r",
        "a",
        "b = 1",
        " ",
        "{-",
        "-}",
        "--",
        '"',
        "in",
        "x",
        "\nc",
        "\nd",
    ]
    text = ""
    for _ in range(2000):
        start = chance.randint(0, len(text))
        end = start + chance.choice([0, 0, 1, 2, len(text) // 8])
        edited = text[:start] + "".join(chance.choices(bits, k=chance.randrange(4))) + text[end:]
        earlier = split_declarations(text)
        first, last, pieces = split_after_edit(edited, text, earlier)
        moved = [(start + len(edited) - len(text), piece) for start, piece in earlier[last:]]
        assert [*earlier[:first], *pieces, *moved] == split_declarations(edited)
        text = edited


@pytest.mark.parametrize(
    ("text", "starts"),
    [("", [0]), ("a\n", [0, 2]), ("a\r\nb\rc\n\r", [0, 3, 5, 7, 8]), ("\f\x85\u2028\ud800", [0])],
)
def test_where_lines_start(text, starts):
    assert Source("t", text).line_starts == starts


def test_an_edit_moves_the_lines_as_reading_afresh_would():
    chance, source = random.Random(0), Source("t", "")
    for _ in range(2000):
        start = chance.randint(0, len(source.text))
        end = min(start + chance.choice([0, 0, 1, 2, 5]), len(source.text))
        new = "".join(chance.choices("a\r\n", k=chance.randrange(4)))
        text = source.text[:start] + new + source.text[end:]
        source = source.edited(start, end, new)
        starts = [0, *(found.end() for found in re.finditer(r"\r\n|\r|\n", text))]
        assert (source.text, source.line_starts) == (text, starts)


def test_documentation_is_the_comment_lines_right_above():
    source = Source("t", "-- Apart.\n\n-- One\n--   two.\nx = 1")
    (piece,) = split_declarations(source.text)
    assert documentation(source, piece.start) == "One\n  two."


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        ("x = H (X |0>", "|0>", "expected `)`"),
        ("x = if 1 then 2", "2", "expected `else`"),
        ("x = let a = 1", "1", "expected `in`"),
        ("x = 1 +", "+", "expected an expression"),
        ("x = [1, 2)", ")", "closes nothing"),
        ("x = 1 {- open\ny = 2", "{-", "never closed"),
        ('x = "open', '"open', "not closed"),
        ('x = "\\q"', '"\\q"', "not an escape"),
        ("x = 1e999", "1e999", "too large"),
        ("  x = 1", "x", "first column"),
        ("x = y where y = 1", "where", "`let … in`"),
        ("x = 1 // half", "//", "`--`"),
        ("x :: Int", "::", "one colon"),
        ("x = λq. q", ".", "`\\x -> …`"),
        ("x = |2>", "|", "kets are"),
        ("x = 1 < 2 < 3", "<", "do not chain"),
        ("x = map \\a -> a", "\\", "brackets"),
        ("let x = 1", "let", "needs no `let`"),
        ("x = 1 — note", "—", "two hyphens"),
    ],
)
def test_syntax_errors_say_what_to_write(text, place, words):
    (error,) = lambdaq.loads(text).diagnostics
    assert (error.code, error.location.text) == ("syntax", place)
    assert words in f"{error.message} {error.advice}"


def test_each_broken_declaration_has_its_own_error():
    found = findings("a = (1\nb = H 1\nc = let\nd = a")
    assert [code for code, _ in found] == ["syntax", "type-mismatch", "syntax"]
