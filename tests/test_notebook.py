"""The `%%lambdaq` cell, in a real Jupyter kernel."""

import os
import re
from typing import NamedTuple
from unittest import mock

import pytest
from jupyter_client.manager import start_new_kernel
from support import command


class Output(NamedTuple):
    shown: dict
    stdout: str
    stderr: str
    error: str


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("notebook")


@pytest.fixture(scope="module")
def kernel(folder):
    """With folders of its own, so that it is this Python and has none of the user's settings."""
    own = dict.fromkeys(["IPYTHONDIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR"], str(folder))
    with mock.patch.dict(os.environ, own):
        manager, client = start_new_kernel(cwd=folder)
    yield client
    client.stop_channels()
    manager.shutdown_kernel(now=True)


@pytest.fixture
def run(kernel):
    """Runs a cell, in a notebook where nothing is defined yet."""

    def run_cell(code):
        messages = []
        kernel.execute_interactive(code, output_hook=messages.append, stop_on_error=False)
        contents = [message["content"] for message in messages]
        error = "\n".join(line for content in contents for line in content.get("traceback", ()))
        streams = [
            "".join(content["text"] for content in contents if content.get("name") == name)
            for name in ("stdout", "stderr")
        ]
        return Output(next((c["data"] for c in contents if "data" in c), {}), *streams, error)

    assert not run_cell("%reload_ext lambdaq").error
    return run_cell


def outcomes(output):
    return re.findall("<code>(.*?)</code>", output.shown["text/html"])


def test_a_cell_shows_its_main_and_later_cells_see_its_names(run):
    first = run("%%lambdaq\npair : Qubit -> (Qubit, Qubit)\npair q = CNOT (q, |0>)\n")
    assert first == Output({}, "pair : Qubit -> (Qubit, Qubit)\n", "", "")
    assert outcomes(run("%%lambdaq\nmain = pair |+>")) == ["00", "11"]
    assert run("%%lambdaq\nother = 1").shown == {}
    assert outcomes(run("%%lambdaq\npair b = (b, not b)\nmain = pair 0")) == ["01"]


def test_python_gets_the_names_as_a_program(run):
    run("%%lambdaq\nscale = 2\ntimes x = scale * x")
    run("before = %lambdaq")
    run("%%lambdaq\nscale = 3")
    code = "after = %lambdaq\n[p.evaluate('times', args=[1.5]) for p in (before, after)]"
    assert run(code).shown == {"text/plain": "[3.0, 4.5]"}


def test_a_function_is_drawn_if_its_qubits_are_known(run):
    assert "<svg" in "".join(run("%%lambdaq\nmain = CNOT").shown.values())
    assert run("%%lambdaq\nmain = not") == Output({}, "main : Bit -> Bit\n", "", "")
    assert run("%%lambdaq\nmain = qft").stdout.startswith("main : ")


@pytest.mark.parametrize("text", ["copy q = (H q, q)\nmain = 1", "f n = div 1 n\n\nmain = f 0"])
def test_an_error_reads_as_on_the_command_line(run, folder, text):
    (folder / "cell.lq").write_text(f"\n{text}\n", encoding="utf-8")
    wanted = command("run", "cell.lq", cwd=folder).stderr.strip().replace("cell.lq", "<cell>")
    run("%%lambdaq\nearlier = 1\nandAnother = 2")
    assert wanted.startswith("error[")
    assert run(f"%%lambdaq\n{text}").error == wanted


def test_a_wrong_cell_changes_nothing(run):
    run("%%lambdaq\nsize = 1")
    assert "unknown-name" in run("%%lambdaq\nsize = 2\nother = nothing").error
    assert outcomes(run("%%lambdaq\nmain = size")) == ["1"]


def test_warnings_and_what_a_cell_breaks_are_told(run):
    assert "warning[hole]" in run("%%lambdaq\nflag = 1\nuser = not flag\nlater = ?todo").stderr
    assert "leaves errors in `user`" in run('%%lambdaq\nflag = "up"').stderr
    assert outcomes(run("%%lambdaq\nmain = 7")) == ["7"]
    assert "type-mismatch" in run("%%lambdaq\nmain = user").error


def test_imports_come_from_the_folder_of_the_notebook(run, folder):
    (folder / "shapes.lq").write_text("sides = 5\n", encoding="utf-8")
    assert outcomes(run("%%lambdaq\nimport shapes\nmain = sides")) == ["5"]


def test_the_users_text_stays_text(run):
    shown = outcomes(run('%%lambdaq\nmain = "<img src=x> & {1 + 1}"'))
    assert shown == ["&quot;&lt;img src=x&gt; &amp; {1 + 1}&quot;"]


def test_an_option_is_refused(run):
    assert "takes no options" in run("%%lambdaq --shots 5\nmain = 1").stderr
