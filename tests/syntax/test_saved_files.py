"""Files as people save them give the clean file's result."""

import codecs
import unicodedata

import pytest

import lambdaq

CLEAN = """\
-- Un qubit téléporté
flip : Qubit -> (() -o Qubit)
flip état =
        let b = X état
            c = b
        in \\() -> c

main = (flip |0> (), 3 - 1, "ok")
"""
DECOMPOSED = CLEAN.replace("X état", unicodedata.normalize("NFD", "X état"))
SAVED = {
    "UTF-8 with a mark": codecs.BOM_UTF8 + CLEAN.encode(),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16, big-endian": codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-le"),
    "UTF-32": CLEAN.encode("utf-32"),
    "Windows-1252": CLEAN.encode("cp1252"),
    "Shift JIS in a comment": "-- 量子\n".encode("shift_jis") + CLEAN.replace("é", "e").encode(),
    "CRLF": CLEAN.replace("\n", "\r\n").encode(),
    "CR": CLEAN.replace("\n", "\r").encode(),
    "tabs": CLEAN.replace(" " * 8, "\t", 2).encode(),
    "no last newline": CLEAN.rstrip().encode(),
    "no-break spaces": CLEAN.replace(" ", "\xa0").encode(),
    "form feeds": CLEAN.replace("\n\n", "\n\f\n").encode(),
    "typeset signs": CLEAN.replace("->", "→").replace("-o", "⊸").replace(" - ", " − ").encode(),
    "typeset quotes": CLEAN.replace('"ok"', "“ok”").encode(),
    "decomposed accents": DECOMPOSED.encode(),
}


@pytest.mark.parametrize("form", SAVED)
def test_the_result_is_the_clean_files(form, tmp_path):
    path = tmp_path / "mes états.LQ"
    path.write_bytes(SAVED[form])
    assert lambdaq.load(path).probabilities() == {'(1, 2, "ok")': 1}


def test_a_mark_left_in_the_text_is_not_indentation():
    assert lambdaq.loads("\ufeffmain = 2").probabilities() == {"2": 1}


def test_only_lf_and_cr_end_lines():
    (error,) = lambdaq.loads("-- a\u2028b\x0cc\r\n\rmain = nothing").diagnostics
    assert (error.line, error.column) == (3, 8)
