import pytest
from lsprotocol import types

OPTIONS = types.FormattingOptions(tab_size=8, insert_spaces=False)


async def formatting(file):
    return list(await file.request(types.TEXT_DOCUMENT_FORMATTING, options=OPTIONS))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
async def test_edits_give_the_formatted_text(start_editor, encoding):
    editor = await start_editor(encoding=encoding)
    file = editor.open('𝜓="😀\u2028"   -- é  \nbad = (\nf q=\n\tH q')
    wanted = '𝜓 = "😀\u2028" -- é\nbad = (\nf q =\n  H q\n'
    assert file.after(await formatting(file)) == wanted


async def test_only_what_changes_is_edited(editor):
    file = editor.open("a = 1\nb=2\nc = 3\n", uri="untitled:Untitled-1")
    assert [(file.text_in(e.range), e.new_text) for e in await formatting(file)] == [
        ("b=2", "b = 2")
    ]
    file.replace("b=2", "b = 2")
    assert await formatting(file) == []


async def test_new_lines_end_as_the_documents_do(editor):
    (edit,) = await formatting(editor.open("a = 1\r\nb =\r\n 2\r\n"))
    assert edit.range == types.Range(types.Position(1, 0), types.Position(2, 2))
    assert edit.new_text == "b =\r\n  2"


async def test_a_range_formats_the_declarations_that_it_touches(editor):
    file = editor.open("a=1\nb=2\nc=3\n")
    for start, end in [((1, 0), (2, 0)), ((1, 0), (1, 0)), ((1, 1), (1, 2)), ((1, 3), (1, 3))]:
        where = types.Range(types.Position(*start), types.Position(*end))
        method = types.TEXT_DOCUMENT_RANGE_FORMATTING
        edits = await file.request(method, range=where, options=OPTIONS)
        assert file.after(edits) == "a=1\nb = 2\nc=3\n"


async def test_another_notation_gets_no_edits(editor):
    assert await formatting(editor.open("main=1", name="main.fq")) == []


async def test_a_document_that_is_not_open_gets_no_answer(editor):
    file = editor.open("a=1")
    file.close()
    assert await file.request(types.TEXT_DOCUMENT_FORMATTING, options=OPTIONS) is None
