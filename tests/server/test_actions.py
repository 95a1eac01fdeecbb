import pytest
from lsprotocol import types
from pytest_lsp import client_capabilities


async def actions(file, at=None, diagnostics=(), only=None):
    context = types.CodeActionContext(list(diagnostics), only)
    where = types.Range(at or file.cursor, at or file.cursor)
    found = await file.request(types.TEXT_DOCUMENT_CODE_ACTION, range=where, context=context)
    return {action.title: action for action in found}


def edits_of(file, action):
    if action.edit.changes:
        return action.edit.changes[file.uri]
    (change,) = action.edit.document_changes
    assert (change.text_document.uri, change.text_document.version) == (file.uri, file.version)
    return change.edits


async def test_a_fill_on_unsaved_text(editor):
    text = 'f : Qubit -> (String, Bit)\r\nf ψ = ("🙂", %s) -- end\r\n'
    file = editor.open(text % "‸?")
    action = (await actions(file))["Fill with `measure ψ`"]
    assert action.kind == types.CodeActionKind.QuickFix
    assert list(action.diagnostics) == await file.diagnostics()
    assert file.after(edits_of(file, action)) == text % "measure ψ"


@pytest.mark.parametrize("versioned", [True, False])
async def test_the_edit_has_a_form_that_the_client_knows(start_editor, versioned):
    capabilities = client_capabilities("neovim@v0.11")
    capabilities.workspace.workspace_edit.document_changes = versioned
    file = (await start_editor(capabilities=capabilities)).open("‸f q = H q\n")
    (action,) = (await actions(file)).values()
    assert bool(action.edit.document_changes) == versioned != bool(action.edit.changes)
    assert file.after(edits_of(file, action)) == "f : Qubit -> Qubit\nf q = H q\n"


async def test_only_the_kinds_asked_for(editor):
    file = editor.open("f : Qubit -> Qubit\nf q = H ‸?inner\n")

    async def verbs(kind):
        return {title.split()[0] for title in await actions(file, only=[kind])}

    assert await verbs("quickfix") == {"Fill"}
    assert await verbs("refactor") == {"Refine", "Extract"}
    assert await verbs("refactor.extract") == {"Extract"}
    assert await actions(file, only=["source"]) == {}


async def test_a_diagnostic_elsewhere_on_the_line(editor):
    file = editor.open("main = measure ‸(|0> |> H |> ty)\nt1 = 1\ntyy = H\n")
    assert await actions(file) == {}
    assert "Change to `tyy`" in await actions(file, diagnostics=await file.diagnostics())


async def test_an_import_from_another_unsaved_file(editor):
    editor.open("bell = CNOT (H |0>, |0>)\n", "states.lq")
    file = editor.open("main = ‸bell\n")
    action = (await actions(file))["Import `bell` from `states`"]
    file.rewrite(file.after(edits_of(file, action)))
    assert file.text == "import states (bell)\n\nmain = bell\n"
    assert await file.diagnostics() == []


async def test_rescaling_clears_the_error_from_the_worker(editor):
    file = editor.open("main = ‸|0> + |1>\n")
    (error,) = await file.diagnostics(bool)
    (action,) = (await actions(file)).values()
    assert list(action.diagnostics) == [error]
    assert file.after(edits_of(file, action)) == "main = (|0> + |1>) / sqrt 2\n"


@pytest.mark.parametrize(
    ("kind", "ending"),
    [
        (types.MarkupKind.Markdown, "`b`:\n\n```text\n0.707|00⟩ + 0.707|11⟩ over (a, b)\n```"),
        (types.MarkupKind.PlainText, "`b`:\n0.707|00⟩ + 0.707|11⟩ over (a, b)"),
    ],
)
async def test_the_state_on_hover(start_editor, kind, ending):
    capabilities = client_capabilities("neovim@v0.11")
    capabilities.text_document.hover.content_format = [kind]
    file = (await start_editor(capabilities=capabilities)).open(
        "main = let (‸a, b) = share |+> in ?"
    )
    contents = (await file.request(types.TEXT_DOCUMENT_HOVER)).contents
    assert "a : Qubit" in contents.value
    assert contents.value.endswith(ending)


async def test_a_constructor_is_imported_though_other_arms_are_missing(editor):
    editor.save("import inner.box", "lib/outer.lq")
    editor.open("data Box = Full Int | Empty", "lib/inner/box.lq")
    file = editor.open("import lib.outer\nf b = case b of\n  ‸Full n -> n")
    here, context = types.Range(file.cursor, file.cursor), types.CodeActionContext([])
    (action,) = await file.request(types.TEXT_DOCUMENT_CODE_ACTION, range=here, context=context)
    assert (
        file.after(action.edit.changes[file.uri]).splitlines()[1] == "import lib.inner.box (Full)"
    )
