"""Files as people save them give the clean file's result."""

import codecs
import unicodedata

import pytest
from support import command

import lambdaq
from lambdaq.base.source import decode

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
    "a code page in one comment": b"-- caf\xe9\n" + CLEAN.replace("|0>", "|0⟩").encode(),
    "the same, with a mark": codecs.BOM_UTF8 + b"-- caf\xe9\n" + CLEAN.encode(),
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


@pytest.mark.parametrize("form", SAVED)
@pytest.mark.parametrize("arguments", [("run", "-"), ("repl",)])
def test_standard_input_is_read_as_a_file_is(form, arguments):
    text, encoding = decode(SAVED[form])
    data = encoding.encode(text + "\n:run" * (arguments == ("repl",)))
    done = command(*arguments, stdin=data)
    assert done.returncode == 0
    assert b'(1, 2, "ok")  1024' in done.stdout


def test_each_form_can_be_checked_formatted_imported_and_loaded(tmp_path):
    folder = tmp_path / "mes états"
    folder.mkdir()
    paths = {folder / f"état{number}.LQ": data for number, data in enumerate(SAVED.values())}
    for path, data in paths.items():
        path.write_bytes(data)
    assert command("check", *paths).stderr == f"0 errors in {len(paths)} files\n"
    loads = "".join(f":load {path}\nmain\n:run 1\n" for path in paths)
    for _ in ("as saved", "as formatted"):
        assert command("repl", stdin=loads).stdout.count('(1, 2, "ok")  1') == len(paths)
        for path in paths:
            (folder / "user.lq").write_text(f"import {path.stem}", encoding="utf-8")
            assert lambdaq.load(folder / "user.lq").probabilities() == {'(1, 2, "ok")': 1}
        assert command("fmt", *paths).returncode == 0
    for path, data in paths.items():
        assert path.read_bytes() != data
        assert decode(path.read_bytes())[1] == decode(data)[1]


def test_formatting_keeps_the_bytes_of_a_comment_that_is_not_utf8(tmp_path):
    (tmp_path / "a.lq").write_bytes(b"-- \x81\xe9\xff\n" + "ψ=|0⟩\n".encode())
    command("fmt", tmp_path / "a.lq")
    assert (tmp_path / "a.lq").read_bytes() == b"-- \x81\xe9\xff\n" + "ψ = |0⟩\n".encode()


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("état = 1".encode("gbk"), "not valid UTF-8"),
        ("ψ = 1\n".encode() + b"\xe9tat = 2", "not valid UTF-8"),
        ("main = 1".encode("utf-16")[:-1], "not be a text file"),
        (b"\x1b[1mmain = 1", "colour code"),
        ("main\u00ad = 1".encode(), "may not show"),
    ],
)
def test_a_form_that_cannot_be_read_gets_its_cause(data, cause, tmp_path):
    (tmp_path / "a.lq").write_bytes(data)
    (error,) = lambdaq.load(tmp_path / "a.lq").diagnostics
    assert cause in error.advice


def test_a_mark_left_in_the_text_is_not_indentation():
    assert lambdaq.loads("\ufeffmain = 2").probabilities() == {"2": 1}


def test_only_lf_and_cr_end_lines():
    (error,) = lambdaq.loads("-- a\u2028b\x0cc\r\n\rmain = nothing").diagnostics
    assert (error.line, error.column) == (3, 8)
