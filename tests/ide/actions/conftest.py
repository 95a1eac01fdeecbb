"""Each action that a test sees is checked afresh, apart from the trial that let it by."""

from collections import Counter
from itertools import pairwise
from textwrap import dedent

import pytest
from support import module_and_offset

import lambdaq
from lambdaq.ide.actions import actions_at, edited


def _errors(text):
    return Counter(d.code for d in lambdaq.loads(text).diagnostics if d.severity == "error")


@pytest.fixture
def offered():
    """The text after each action at the cursor mark, by its title."""

    def offered(marked, starting=""):
        module, offset = module_and_offset(marked)
        before = module.source.text
        found = {}
        for action in actions_at(module, offset, offset):
            assert all(a.end <= b.start for a, b in pairwise(action.edits))
            found[action.title] = after = edited(before, action.edits)
            assert _errors(after) <= _errors(before), after
        return {title: text for title, text in found.items() if title.startswith(starting)}

    return offered


@pytest.fixture
def changes(offered):
    """Asserts what the one action whose title starts that way makes of the text."""

    def changes(before, starting, after):
        assert list(offered(before, starting).values()) == [dedent(after)]

    return changes
