"""Runs the before and after with which each handler's file opens."""

import importlib
import pkgutil
import re
from textwrap import dedent

import pytest
from support import CURSOR

from lambdaq.base.source import Source
from lambdaq.ide.actions import Neighbourhood, actions_at, edited, handlers, offers
from lambdaq.ide.actions.guided_search.search import fill_to_pass_tests
from lambdaq.workspace.files import Workspace

SECTION = re.compile(r'^(In|Before|After) ?"?(.*?)"?:\n\n((?:    .*\n|\n(?=    ))+)', re.MULTILINE)


def edits_of(module, action):
    if action.searches_at is None:
        return action.edits
    return fill_to_pass_tests(module, action.searches_at).edits


@pytest.mark.parametrize("name", [found.name for found in pkgutil.iter_modules(handlers.__path__)])
def test_the_example_of(name, tmp_path, monkeypatch):
    docstring = importlib.import_module(f"{handlers.__name__}.{name}").__doc__
    *files, before, after = SECTION.findall(docstring)
    assert (before[0], after[0]) == ("Before", "After")
    for _, file, text in files:
        (tmp_path / file).write_text(dedent(text), encoding="utf-8")
    marked, workspace = dedent(before[2]), Workspace()
    source = Source("main.lq", marked.replace(CURSOR, ""), tmp_path / "main.lq")

    def offered():
        module, at = workspace.module(source), marked.index(CURSOR)
        actions = actions_at(module, at, at, Neighbourhood(workspace))
        return {action.title: edited(source.text, edits_of(module, action)) for action in actions}

    assert offered()[after[1]] == dedent(after[2])
    # The action is this handler's, and no other's.
    monkeypatch.setattr(offers, name, lambda *_: iter(()))
    assert after[1] not in offered()
