"""What a user wrote stays text, as a CommonMark parser reads it."""

from hypothesis import example, given, settings
from hypothesis import strategies as st
from markdown_it import MarkdownIt

from lambdaq.ide.descriptions import Description
from lambdaq_ls.markdown import markup

SIGNS = [*"`*_[]()<>!#&\\|~-+=:.1a \n", "```", "<img src=x>", "[a](command:x)", "&lt;", "\n\n"]
TEXTS = st.lists(st.sampled_from(SIGNS), max_size=12).map("".join)


@settings(derandomize=True, max_examples=400, deadline=None)
@given(TEXTS, TEXTS)
@example("```\n<b>", "1) ``<b>`")
def test_nothing_becomes_markup(code, documentation):
    value = markup(Description(code, (), documentation), markdown=True).value
    fence, *blocks = MarkdownIt("commonmark").enable(["table", "strikethrough"]).parse(value)
    assert (fence.type, fence.content) == ("fence", code + "\n")
    assert {block.type for block in blocks} <= {"paragraph_open", "inline", "paragraph_close"}
    inner = {token.type for block in blocks for token in block.children or ()}
    assert inner <= {"text", "code_inline"}
