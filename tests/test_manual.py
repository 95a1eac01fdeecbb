"""The manual's examples are run, its links lead somewhere, and its generated pages are fresh.

A program whose first line is a comment like `-- bell.lq` is that file, for its page's commands.
"""

import doctest
import re
import runpy
import shlex
import shutil

import pytest
from support import ROOT, command

import lambdaq
from lambdaq.cli.app import app

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
NAMED_PROGRAM = re.compile(r"^```lambdaq[^\n]*\n(-- (\w+\.lq)\n.*?)^```", re.MULTILINE | re.DOTALL)


def blocks(language):
    pattern = re.compile(rf"^```{language}( [^\n]*)?\n(.*?)^```", re.MULTILINE | re.DOTALL)
    return [
        pytest.param(page, mark.strip(), text, id=f"{page.name}-{number}")
        for page in PAGES
        for number, (mark, text) in enumerate(pattern.findall(page.read_text(encoding="utf-8")))
        if mark.strip() != "fragment"
    ]


@pytest.mark.parametrize(("page", "mark", "text"), blocks("lambdaq"))
def test_a_program_checks_as_marked_and_runs(page, mark, text):
    program = lambdaq.loads(text)
    errors = {d.code for d in program.diagnostics if d.severity == "error"}
    assert errors == ({mark.removeprefix("error=")} if mark else set())
    # The page of errors shows failing runs on purpose, and has tests of its own.
    if not program.diagnostics and re.search(r"(?m)^main =", text) and page.name != "errors.md":
        assert sum(program.run(shots=4).counts.values()) == 4


@pytest.mark.parametrize(("page", "mark", "text"), blocks("console"))
def test_a_command_prints_what_is_shown(page, mark, text, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    for program, name in NAMED_PROGRAM.findall(page.read_text(encoding="utf-8")):
        (tmp_path / name).write_text(program, encoding="utf-8")
    for example in re.split(r"(?m)^\$ lambdaq ", text)[1:]:
        arguments, _, shown = example.partition("\n")
        printed = command(*shlex.split(arguments), cwd=tmp_path, COLUMNS="80")
        assert printed.stdout + printed.stderr == shown


@pytest.mark.parametrize(("page", "mark", "text"), blocks("pycon"))
def test_a_python_session_gives_what_is_shown(page, mark, text, monkeypatch):
    monkeypatch.chdir(ROOT)
    session = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
    failed, attempted = doctest.DocTestRunner().run(session)
    assert (failed, attempted > 0) == (0, True)


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text(encoding="utf-8"))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files_and_headings(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / name if name else page
        assert target.exists()
        assert not anchor or anchor in anchors(target)


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


def test_the_readmes_first_command_ends_in_a_histogram():
    line = re.search(r"```sh\n(.*)", PAGES[0].read_text(encoding="utf-8"))[1]
    program, *arguments = shlex.split(line.rpartition("&&")[2])
    assert program.endswith("/lambdaq")
    assert "█" in command(*arguments, cwd=ROOT, forked=False).stdout


def test_polymorphic_recursion_is_refused_without_its_signature():
    page = (ROOT / "docs/types.md").read_text(encoding="utf-8")
    program = re.search(r"## Polymorphic recursion.*?```lambdaq\n(.*?)```", page, re.DOTALL)[1]
    unsigned = lambdaq.loads(re.sub(r"(?m)^\w+ : .*", "", program))
    assert [diagnostic.code for diagnostic in unsigned.diagnostics] == ["type-mismatch"]


@pytest.mark.parametrize("page", ["docs/editors.md", "editors/nvim/doc/lambdaq.txt"])
def test_the_entry_that_the_editors_help_suggests_runs(page):
    text = (ROOT / page).read_text(encoding="utf-8")
    entry, file = re.search(r"such as `([^`]+)` in\s`?(examples/\w+\.lq)", text).groups()
    assert sum(lambdaq.load(ROOT / file).run(entry, shots=4).counts.values()) == 4


def test_generated_pages_are_fresh():
    for name, text in runpy.run_path(ROOT / "scripts/references.py")["pages"]().items():
        assert (ROOT / "docs" / name).read_text(encoding="utf-8") == text, (
            "run scripts/references.py"
        )


@pytest.mark.parametrize("listed", ["gates", "settings"])
def test_generated_lists_are_fresh(listed):
    files = runpy.run_path(ROOT / "scripts/references.py")[f"files_that_list_{listed}"]()
    for path, text in files.items():
        assert path.read_text(encoding="utf-8") == text, "run scripts/references.py"


def test_every_command_and_flag_is_in_the_manual():
    page = (ROOT / "docs/commands.md").read_text(encoding="utf-8")
    commands = {name: app.get_command(None, name) for name in app.list_commands(None)}
    flags = {flag for c in commands.values() for p in c.params for flag in p.opts if flag[0] == "-"}
    words = [*(f"lambdaq {name}" for name in commands), *sorted(flags)]
    assert [word for word in words if word not in page] == []
