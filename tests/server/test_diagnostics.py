"""Diagnostics as the user types, in both waves."""

import pytest
from lsprotocol import types
from support import ROOT

CLONE = 'f (q : Qubit) = ("é😀\u2028\f", H q, X q)\n'
SKEWED = "f c t = qif c then X t else t\nmain = f |+> |0>\n"


def codes(diagnostics):
    return [diagnostic.code for diagnostic in diagnostics]


@pytest.mark.parametrize(("encoding", "column"), [("utf-8", 38), ("utf-16", 33), ("utf-32", 32)])
async def test_a_squiggle_is_placed_explained_and_mended(start_editor, encoding, column):
    editor = await start_editor(encoding=encoding)
    assert editor.offered.position_encoding == encoding
    file = editor.open("-- \u2028 \f \x85\r\n\r" + CLONE.replace("X q", "X ‸q"))
    (found,) = await file.diagnostics()
    assert (found.code, found.severity) == ("used-twice", types.DiagnosticSeverity.Error)
    assert found.range == types.Range(types.Position(2, column), types.Position(2, column + 1))
    (related,) = found.related_information
    assert related.location.uri == file.uri
    assert related.location.range.start == file.position(file.text.index("H q") + 2)

    hover = await file.request(types.TEXT_DOCUMENT_HOVER)
    assert hover.range == found.range
    assert "q : Qubit" in hover.contents.value
    assert "consumed by `H` on line 3" in hover.contents.value

    file.replace("X q", "?")
    (hole,) = await file.diagnostics()
    assert (file.text_in(hole.range), hole.severity) == ("?", types.DiagnosticSeverity.Warning)
    file.close()
    await editor.until(lambda: not editor.published[-1].diagnostics)


async def test_importers_follow_an_open_file_and_then_the_disk(editor):
    editor.save("one = 1", "lib.lq")
    main = editor.open("import lib\nmain = div one 2")
    assert await main.diagnostics() == []
    lib = editor.open('one = "one"', "lib.lq")
    assert codes(await main.diagnostics(bool)) == ["type-mismatch"]
    await editor.until(lambda: (types.WORKSPACE_SEMANTIC_TOKENS_REFRESH, None) in editor.accepted)
    lib.close()
    await main.diagnostics(lambda found: not found)
    # This client watches no files, so the server has to look for itself.
    (editor.folder / "lib.lq").unlink()
    assert codes(await main.diagnostics(bool)) == ["import"]


async def test_a_client_that_watches_files_is_asked_to_and_heeded(start_editor):
    watching = types.DidChangeWatchedFilesClientCapabilities(dynamic_registration=True)
    workspace = types.WorkspaceClientCapabilities(did_change_watched_files=watching)
    never_looking = (
        "import lambdaq_ls.features.diagnostics as d, lambdaq_ls\n"
        "d._SECONDS_BETWEEN_LOOKS_AT_IMPORTS *= 1e6; lambdaq_ls.main()"
    )
    editor = await start_editor(
        capabilities=types.ClientCapabilities(workspace), run=["-c", never_looking]
    )
    ((_, params),) = await editor.until(lambda: editor.accepted)
    patterns = {w["globPattern"] for w in params.registrations[0].register_options["watchers"]}
    assert {"**/*.lq", "**/*.fq", "**/*.sg"} <= patterns
    main = editor.open("import lib\nmain = one")
    assert codes(await main.diagnostics()) == ["import"]
    event = types.FileEvent(editor.save("one = 1", "lib.lq"), types.FileChangeType.Created)
    editor.workspace_did_change_watched_files(types.DidChangeWatchedFilesParams([event]))
    await main.diagnostics(lambda found: not found)


async def test_errors_in_values_come_second(editor):
    file = editor.open(SKEWED + CLONE.replace("f (", "g ("))
    found = await file.diagnostics(lambda found: len(found) == 2)
    assert [codes(each.diagnostics) for each in editor.published] == [
        ["used-twice"],
        ["not-orthogonal", "used-twice"],
    ]
    assert file.text_in(found[0].range) == "qif c then X t else t"


async def test_a_size_that_only_a_build_finds_is_a_warning_that_comes_second(editor):
    file = editor.open((ROOT / "tests/programs/sizes/built.lq").read_text(encoding="utf-8"))
    (found,) = await file.diagnostics(bool)
    assert [codes(each.diagnostics) for each in editor.published] == [[], ["bad-size"]]
    assert found.severity == types.DiagnosticSeverity.Warning


@pytest.mark.unforked
async def test_a_second_wave_that_an_edit_overtakes_is_dropped(editor):
    file = editor.open(SKEWED)
    # A worker takes far longer to start than an edit takes to arrive.
    await editor.until(editor.workers)
    file.rewrite("main = |0> + |1>")
    await file.diagnostics(bool)
    assert [(each.version, codes(each.diagnostics)) for each in editor.published] == [
        (1, []),
        (2, []),
        (2, ["not-normalized"]),
    ]


async def test_changes_apply_in_order_and_a_position_past_an_end_is_that_end(editor):
    file = editor.open("a = 1 -- \f\u2028😀\r\nb = 2\rc = 3")
    changes = [
        ((0, 99), (0, 99), "!\r\nx = y"),
        ((1, 4), (1, 5), "b"),
        ((2, 5), (3, 0), "\n"),
        ((3, 4), (99, 0), "x + nothing"),
    ]
    file.version += 1
    file.text = "a = 1 -- \f\u2028😀!\r\nx = b\r\nb = 2\nc = x + nothing"
    editor.text_document_did_change(
        types.DidChangeTextDocumentParams(
            types.VersionedTextDocumentIdentifier(file.version, file.uri),
            [
                types.TextDocumentContentChangePartial(
                    types.Range(types.Position(*start), types.Position(*end)), text
                )
                for start, end, text in changes
            ],
        )
    )
    (found,) = await file.diagnostics()
    assert file.text_in(found.range) == "nothing"


@pytest.mark.unforked
async def test_a_second_wave_does_not_reach_a_closed_document(editor):
    closed = editor.open(SKEWED)
    await editor.until(editor.workers)
    closed.close()
    # Second waves come one after another.
    await editor.open(SKEWED, "later.lq").diagnostics(bool)
    assert not any(each.diagnostics for each in editor.published if each.uri == closed.uri)
