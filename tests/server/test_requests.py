"""That each feature is translated to the protocol. What it finds is tested in `tests/ide`."""

from pathlib import Path

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pygls.uris import to_fs_path

LIBRARY = "-- Makes a *pair*.\npair q = CNOT (H q, |0>)\n"
MAIN = """\
import gates.lib
data Coin = Heads | Tails
main =
  let (𝛙, b) = ‸pair |0>
  in (measure 𝛙, measure b)
"""


def places(locations):
    return [(Path(to_fs_path(at.uri)).name, at.range.start.line) for at in locations]


async def test_navigation_and_rename_reach_files_that_are_not_open(editor):
    library = editor.save(LIBRARY, "gates/lib.lq")
    near = editor.save('import lib (pair)\nf = ("😀", pair |1>)', "gates/near.lq")
    editor.save("pair = H", "unrelated.lq")
    editor.save("import gates.lib\nstale = pair", "main.lq")
    file = editor.open(MAIN)
    found = await file.request(types.TEXT_DOCUMENT_DEFINITION)
    assert found == types.Location(library, types.Range(types.Position(1, 0), types.Position(1, 4)))

    uses = [("main.lq", 3), ("near.lq", 0), ("near.lq", 1)]
    for declaration, wanted in [(False, uses), (True, [("lib.lq", 1), *uses])]:
        context = types.ReferenceContext(declaration)
        found = await file.request(types.TEXT_DOCUMENT_REFERENCES, context=context)
        assert sorted(places(found)) == wanted

    assert file.text_in(await file.request(types.TEXT_DOCUMENT_PREPARE_RENAME)) == "pair"
    edit = await file.request(types.TEXT_DOCUMENT_RENAME, new_name="bell")
    assert set(edit.changes) == {file.uri, library, near}
    assert file.after(edit.changes[file.uri]) == file.text.replace("pair", "bell")
    assert [change.range.start.character for change in edit.changes[near]] == [12, 11]
    with pytest.raises(JsonRpcException, match="capture the `measure`") as refusal:
        await file.request(types.TEXT_DOCUMENT_RENAME, new_name="measure")
    assert refusal.value.code == types.LSPErrorCodes.RequestFailed

    editor.save("pair = 1", "node_modules/other.lq")
    symbols = await editor.workspace_symbol_async(types.WorkspaceSymbolParams("pai"))
    assert sorted(places(s.location for s in symbols)) == [("lib.lq", 1), ("unrelated.lq", 0)]

    file.rewrite("f q = ‸H q")
    found = await file.request(types.TEXT_DOCUMENT_REFERENCES, context=context)
    assert sorted(places(found)) == [("lib.lq", 1), ("main.lq", 0), ("unrelated.lq", 0)]

    found = await file.request(types.TEXT_DOCUMENT_DEFINITION)
    prelude = editor.open(Path(to_fs_path(found.uri)).read_text("utf-8"), uri=found.uri)
    assert prelude.text_in(found.range) == "H"
    assert await prelude.diagnostics() == []


async def test_requests_about_one_file(editor):
    editor.save(LIBRARY, "gates/lib.lq")
    file = editor.open(MAIN)

    items = (await file.request(types.TEXT_DOCUMENT_COMPLETION)).items
    (item,) = (item for item in items if item.label == "pair")
    assert item.detail == "pair : Qubit -> (Qubit, Qubit)"
    assert item.documentation.value.endswith(r"Makes a \*pair\*.")
    assert list(items) == sorted(items, key=lambda item: item.sort_text)

    inside = file.position(file.text.index("|0>"))
    help_ = await file.request(types.TEXT_DOCUMENT_SIGNATURE_HELP, position=inside)
    (signature,) = help_.signatures
    start, end = signature.parameters[help_.active_parameter].label
    assert signature.label[:start] + "…" + signature.label[end:] == "pair : … -> (Qubit, Qubit)"

    variable = file.position(file.text.index("𝛙"))
    marks = await file.request(types.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT, position=variable)
    kinds = types.DocumentHighlightKind
    assert [(file.text_in(m.range), m.kind) for m in marks] == [
        ("𝛙", kinds.Write),
        ("𝛙", kinds.Read),
    ]

    coin, main = await file.request(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL)
    assert [child.name for child in coin.children] == ["Heads", "Tails"]
    assert (file.text_in(main.selection_range), main.detail) == ("main", "(Bit, Bit)")

    (fold,) = await file.request(types.TEXT_DOCUMENT_FOLDING_RANGE)
    assert (fold.start_line, fold.end_line) == (2, 4)

    last_line = types.Range(types.Position(4, 0), types.Position(5, 0))
    some = await file.request(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_RANGE, range=last_line)
    legend = editor.offered.semantic_tokens_provider.legend
    function, variable = map(legend.token_types.index, ("function", "variable"))
    bit = {name: 1 << place for place, name in enumerate(legend.token_modifiers)}
    measure = (7, function, bit["defaultLibrary"])
    consumed = (variable, bit["linear"] | bit["consuming"])
    assert list(some.data) == [
        *(4, 6, *measure),
        *(0, 8, 2, *consumed),
        *(0, 4, *measure),
        *(0, 8, 1, *consumed),
    ]
    every = await file.request(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL)
    assert list(every.data[-20:]) == [1, *some.data[1:]]

    hints = await file.request(types.TEXT_DOCUMENT_INLAY_HINT, range=file.whole)
    assert [(h.position.line, h.position.character, h.label) for h in hints] == [
        (2, 6, "  -- main : (Bit, Bit)"),
        (3, 9, ": Qubit"),
        (3, 12, ": Qubit"),
    ]
    editor.configure(inlayHints=False)
    assert not await file.request(types.TEXT_DOCUMENT_INLAY_HINT, range=file.whole)
    assert (types.WORKSPACE_INLAY_HINT_REFRESH, None) in editor.accepted


async def test_the_other_notations(editor):
    editor.save("coin : Bit coin = measure (new 0)", "a.fq")
    editor.save("coinState := ~+", "b.SG")
    editor.save("fun coinToss = / () : One . gate init0 ()", "c.lq")
    symbols = await editor.workspace_symbol_async(types.WorkspaceSymbolParams("coin"))
    assert [name for name, _ in places(s.location for s in symbols)] == ["a.fq", "c.lq", "b.SG"]

    signe = editor.open("twin x y := (x, x)\nmain := twin ~0 ~1", "main.sg")
    hints = await signe.request(types.TEXT_DOCUMENT_INLAY_HINT, range=signe.whole)
    assert [(h.position.character, h.label) for h in hints] == [
        (8, "{- discarded -}"),
        (17, "{- shared -}"),
    ]

    funq = editor.open("f : QBit -o QBit\nf q = let (a, b) = CNOT (q, new 0) in ‸b", "main.fq")
    (hint,) = await funq.diagnostics()
    assert (funq.text_in(hint.range), hint.severity) == ("a", types.DiagnosticSeverity.Hint)
    items = {i.label: i.detail for i in (await funq.request(types.TEXT_DOCUMENT_COMPLETION)).items}
    assert items["b"] == "b : QBit"
    assert {"q", "qif", "map"}.isdisjoint(items)

    wires = editor.open("fun c = / () : One . a <- gate init0 (); gate H ‸a")
    edit = await wires.request(types.TEXT_DOCUMENT_RENAME, new_name="w")
    assert wires.after(edit.changes[wires.uri]) == wires.text.replace(" a", " w")
    lenses = await wires.request(types.TEXT_DOCUMENT_CODE_LENS)
    assert [lens.command.title for lens in lenses] == ["Run", "State", "Circuit", "QASM", "Cost"]
