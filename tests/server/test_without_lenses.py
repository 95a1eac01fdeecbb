"""An editor without code lenses gets them as code actions, and results that it can show."""

from pathlib import Path

from lsprotocol import types
from pygls.uris import to_fs_path
from pytest_lsp import client_capabilities

PROGRAM = """\
flip : Qubit -> Qubit
flip q = X q

main =
  let _ = print "hello"
  in measure (flip |0>)

testSum = 1 + 1 == 2
faulty = div 1 0
"""


def without_lenses(*, literals=True, window=None):
    kinds = types.ClientCodeActionLiteralOptions(types.ClientCodeActionKindOptions(["quickfix"]))
    actions = types.CodeActionClientCapabilities(
        code_action_literal_support=kinds if literals else None
    )
    about_text = types.TextDocumentClientCapabilities(code_action=actions)
    return types.ClientCapabilities(text_document=about_text, window=window)


async def offered(file, line, only=None):
    """The commands among the actions at the start of a line, by their titles."""
    here = types.Range(types.Position(line - 1, 0), types.Position(line - 1, 1))
    context = types.CodeActionContext([], only)
    found = await file.request(types.TEXT_DOCUMENT_CODE_ACTION, range=here, context=context)
    return {action.title: action for action in found if isinstance(action, types.Command)}


async def choose(file, line, title):
    command = (await offered(file, line))[title]
    params = types.ExecuteCommandParams(command.command, command.arguments)
    await file.editor.request(types.WORKSPACE_EXECUTE_COMMAND, params)


def opened(editor):
    return Path(to_fs_path(editor.shown_documents[-1].uri)).read_text(encoding="utf-8")


async def test_helix_gets_actions_and_results_beside_the_code(start_editor):
    editor = await start_editor(greet=False)
    helix = types.InitializeParams(without_lenses(), client_info=types.ClientInfo("helix"))
    await editor.initialize_session(helix)
    file = editor.open(PROGRAM)
    assert list(await offered(file, 1)) == [
        "Circuit `flip`",
        "QASM `flip`",
        "Matrix `flip`",
        "Cost `flip`",
    ]
    assert list(await offered(file, 6)) == [
        "Run `main`",
        "Circuit `main`",
        "QASM `main`",
        "Cost `main`",
    ]
    assert await offered(file, 7) == {}
    assert await offered(file, 6, only=["source"]) == {}
    assert "Run `main`" in await offered(editor.open("main = measure (new 0)", "a.fq"), 1)

    await choose(file, 6, "Run `main`")
    title, row, *rest = opened(editor).splitlines()
    assert (title, row.split()[0], "100.0%" in row) == ("Run main", "1", True)
    assert rest == ["1,024 shots of type Bit", "", "printed:", "hello"]
    await choose(file, 2, "Matrix `flip`")
    assert opened(editor) == "Matrix flip\n0  1\n1  0\n"
    await choose(file, 9, "Run `faulty`")
    assert "9 │ faulty = div 1 0" in opened(editor)
    assert len({shown.uri for shown in editor.shown_documents}) == 3
    assert not any(shown.take_focus for shown in editor.shown_documents)

    await choose(file, 8, "Test `testSum`")
    assert [each.message for each in editor.messages] == ["Test testSum: passed"]

    # Helix kills its server without waiting for it to exit.
    await editor.request(types.SHUTDOWN, None)
    assert not Path(to_fs_path(editor.shown_documents[0].uri)).parent.exists()


async def test_a_client_that_opens_no_documents_gets_commands_and_a_message(start_editor):
    editor = await start_editor(capabilities=without_lenses(literals=False))
    await choose(editor.open(PROGRAM), 2, "Matrix `flip`")
    assert [each.message for each in editor.messages] == ["Matrix flip\n0  1\n1  0"]
    assert editor.shown_documents == []


async def test_a_client_that_declares_documents_gets_one(start_editor):
    window = types.WindowClientCapabilities(
        show_document=types.ShowDocumentClientCapabilities(True)
    )
    editor = await start_editor(capabilities=without_lenses(window=window))
    await choose(editor.open(PROGRAM), 2, "Matrix `flip`")
    assert (opened(editor), editor.messages) == ("Matrix flip\n0  1\n1  0\n", [])


async def test_a_client_with_lenses_gets_no_such_actions(start_editor):
    editor = await start_editor(capabilities=client_capabilities("neovim@v0.11"))
    assert await offered(editor.open(PROGRAM), 6) == {}
