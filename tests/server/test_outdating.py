"""The notification that a command's result is out of date."""

import pytest
from lsprotocol import types

MAIN = "import lib\nmain = value\n"


async def listening(start_editor, **options):
    editor = await start_editor(options=options)
    editor.outdated = []
    editor.feature("$/lambdaq/outdated")(lambda params: editor.outdated.append(params.uri))
    editor.save("value = 1\n", "lib.lq")
    return editor


@pytest.fixture
async def editor(start_editor):
    return await listening(start_editor, showsResults=True)


async def told_after(editor, edited):
    """All that is sent for an edit comes before the answer that follows its diagnostics."""
    await edited.diagnostics()
    await edited.request(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL)
    told, editor.outdated[:] = editor.outdated[:], []
    return told


async def test_a_result_is_outdated_by_its_file_and_its_imports_and_nothing_else(editor):
    main = editor.open(MAIN)
    await main.command("run")
    lib, other = editor.open("value = 1\n", "lib.lq"), editor.open("one = 1\n", "other.lq")
    other.replace("1", "2")
    assert await told_after(editor, other) == []
    for file, old, new in [(lib, "1", "2"), (lib, "2", "3"), (main, "= value", "= -value")]:
        file.replace(old, new)
        assert await told_after(editor, file) == [main.uri]


async def test_a_file_is_followed_after_it_is_closed_and_until_it_is_gone(editor):
    editor.save(MAIN, "main.lq")
    main = editor.open(MAIN)
    await main.command("run")
    main.close()
    lib = editor.open("value = 1\n", "lib.lq")
    assert await told_after(editor, lib) == []
    lib.replace("1", "2")
    assert await told_after(editor, lib) == [main.uri]
    (editor.folder / "main.lq").unlink()
    for old, new, told in [("2", "3", [main.uri]), ("3", "4", [])]:
        lib.replace(old, new)
        assert await told_after(editor, lib) == told


async def test_only_the_latest_files_are_followed(editor):
    files = [editor.open(MAIN, f"main{number}.lq") for number in range(17)]
    for file in files:
        await file.command("run")
    lib = editor.open("value = 2\n", "lib.lq")
    assert await told_after(editor, lib) == [file.uri for file in files[1:]]


async def test_a_client_without_views_is_not_told(start_editor):
    editor = await listening(start_editor)
    main = editor.open(MAIN)
    await main.command("run")
    main.replace("= value", "= 2")
    assert await told_after(editor, main) == []
