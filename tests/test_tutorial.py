"""Follows the tutorial as a reader would, from the words on its page."""

import math
import re

from support import ROOT, assert_close, module_of, program

from lambdaq.checker.sizes.log import Verdict
from lambdaq.ide.actions import actions_at, edited
from lambdaq.ide.hover import hover
from lambdaq.workspace.diagnostics import diagnose

_STEP = re.compile(
    r"On\s`(?P<place>[^`]+)`(?:\sin\s`(?P<context>[^`]+)`)?,\schoose\s\*\*(?P<title>.+?)\*\*"
    r"|Hover over `(?P<hovered>[^`]+)`:\s+```text\n(?P<figure>.*?)\n```"
    r"|editor says:\s+```text\n(?P<message>.*?)\n```"
    r"|```lambdaq[^\n]*\n(?P<code>.*?)\n```",
    re.DOTALL,
)


def _by_name(text):
    return {paragraph.split()[0]: paragraph for paragraph in text.split("\n\n") if paragraph}


def _choose(text, place, context, title):
    offset = text.index(context) + context.rindex(place) if context else text.index(place)
    actions = {action.title: action for action in actions_at(module_of(text), offset, offset)}
    assert title in actions
    return edited(text, actions[title].edits)


def _messages(text):
    return [f"{d.message}\n{d.advice}".strip() for d in diagnose(module_of(text))]


def _followed(name):
    """A block of code is typed in, unless it shows what the actions before it have written."""
    page = (ROOT / "docs" / name).read_text(encoding="utf-8")
    text, has_chosen, steps = "", False, list(_STEP.finditer(page))
    for step in steps:
        if step["title"]:
            text, has_chosen = _choose(text, step["place"], step["context"], step["title"]), True
        elif step["hovered"]:
            assert hover(module_of(text), text.index(step["hovered"])).figure.text == step["figure"]
        elif step["message"]:
            assert step["message"] in _messages(text)
        elif has_chosen:
            assert _by_name(step["code"]).items() <= _by_name(text).items()
            has_chosen = False
        else:
            text = "\n\n".join((_by_name(text) | _by_name(step["code"])).values())
    assert sum(bool(step["title"]) for step in steps) == len(re.findall(r"choose\s\*\*", page))
    assert sum(bool(step["hovered"]) for step in steps) == page.count("Hover over")
    assert sum(bool(step["message"]) for step in steps) == page.count("says:")
    return text


def test_the_first_part_builds_teleportation():
    teleporter = program(_followed("tutorial.md"))
    assert teleporter.diagnostics == ()
    assert_close(teleporter.probabilities(), {"0": math.cos(0.5) ** 2, "1": math.sin(0.5) ** 2})
    assert_close(teleporter.probabilities("measure (H (teleport |->))"), {"1": 1})


def test_the_second_part_builds_a_ladder():
    text = _followed("tutorial-registers.md")
    ladder = program(text)
    assert ladder.diagnostics == ()
    assert_close(ladder.probabilities(), {"000": 0.5, "111": 0.5})
    # Each qubit ends as the parity of those up to it.
    assert_close(ladder.probabilities("ladder |1> [|0>, |1>, |1>]"), {"1101": 1})
    assert ladder.qasm("ladder", qubits=4).count("cx ") == 4
    assert ladder.draw("ladder", qubits=4, depth=3).text().count("⊕") == 4
    rulings = module_of(text).result("ladder").sizes.rulings()
    assert {ruling.verdict for ruling in rulings} == {Verdict.PROVED}
