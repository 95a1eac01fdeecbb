"""Every request that the server offers, at every offset of sound and broken files."""

import asyncio

import attrs
import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

from lambdaq_ls.features import create_server

FILES = {
    "sound.lq": (
        "import lib (n)\r\n"
        "data T a = A a | B\n"
        "-- é\n"
        "f : T Qubit -> Bit\n"
        "f t = case t of A 𝛙 -> measure 𝛙; B -> 1\n"
        "g = let (a, b) = CNOT |+0> in (f (A a), b, n+1)"
    ),
    "broken.lq": (
        "import l.\n"
        "data D = C (\n"
        "f : a ->\n"
        "f q = let r = H q\n"
        "\tin (q, ?, \\x\n"
        "f = qif ) 1e \f\u2028$\n"
        'g = "a\n'
        "{- x"
    ),
    "empty.lq": "",
}
_ABOUT_A_DOCUMENT = {
    method: params
    for method in create_server().protocol.fm.features
    for _, response, params, _ in [types.METHOD_TO_TYPES[method]]
    if response and attrs.has(params) and "text_document" in attrs.fields_dict(params)
}
_OTHER_FIELDS = {
    types.TEXT_DOCUMENT_REFERENCES: {"context": types.ReferenceContext(True)},
    types.TEXT_DOCUMENT_RENAME: {"new_name": "z"},
    types.TEXT_DOCUMENT_CODE_ACTION: {"context": types.CodeActionContext([])},
    types.TEXT_DOCUMENT_FORMATTING: {"options": types.FormattingOptions(2, True)},
    types.TEXT_DOCUMENT_RANGE_FORMATTING: {"options": types.FormattingOptions(2, True)},
}


async def ask(file, method, **place):
    """A rename may be refused. Any other error fails the test."""
    try:
        return await file.request(method, **place, **_OTHER_FIELDS.get(method, {}))
    except JsonRpcException as error:
        if "ename" not in method or error.code != types.LSPErrorCodes.RequestFailed:
            pytest.fail(f"{method} at {place} in {file.uri}: {error}")


async def test_every_request_at_every_offset(editor):
    editor.save("n = 2", "lib.lq")
    answered = set()
    for name, text in FILES.items():
        file = editor.open(text, name)
        beyond = [types.Position(0, 999), types.Position(999, 0), types.Position(4, 19)]
        positions = [*map(file.position, range(len(text) + 1)), *beyond]
        for method, params in _ABOUT_A_DOCUMENT.items():
            places = [{}]
            if "position" in attrs.fields_dict(params):
                places = [{"position": position} for position in positions]
            elif "range" in attrs.fields_dict(params):
                ends = [*positions[1:], file.whole.end]
                places = [
                    {"range": types.Range(*pair)} for pair in zip(positions, ends, strict=True)
                ]
            if any(await asyncio.gather(*[ask(file, method, **place) for place in places])):
                answered.add(method)
        file.close()
    assert answered == set(_ABOUT_A_DOCUMENT)
