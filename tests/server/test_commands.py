"""Lenses, the commands behind them, and the settings that they follow."""

from math import sqrt
from pathlib import Path
from xml.etree import ElementTree

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcInvalidParams
from pygls.uris import to_fs_path

PROGRAM = """\
bell = CNOT (H |0>, |0>)
main = let (a, b) = bell in (measure a, measure b)
flip q = X q
idle q = H (H q)
wide = qubits 14 |> map H
noisy = let u = print "hello" in 1
faulty = div 1 0
broken q = (H q, H q)
"""


async def test_a_client_that_starts_the_debugger_gets_its_lens_on_each_value(start_editor):
    editor = await start_editor(options={"startsDebugger": True})
    lenses = await editor.open(PROGRAM).request(types.TEXT_DOCUMENT_CODE_LENS)
    debug = [lens.command for lens in lenses if lens.command.title == "Debug"]
    assert {command.command for command in debug} == {"lambdaq.debug"}
    entries = [command.arguments[0]["entry"] for command in debug]
    assert entries == ["bell", "main", "wide", "noisy", "faulty"]


async def test_lenses_and_their_commands(start_editor):
    editor = await start_editor(options={"showsResults": True})
    file = editor.open(PROGRAM)
    lenses = await file.request(types.TEXT_DOCUMENT_CODE_LENS)
    results = {}
    for lens in lenses:
        if file.text_in(lens.range) == "bell":
            assert lens.command.command in editor.offered.execute_command_provider.commands
            params = types.ExecuteCommandParams(lens.command.command, lens.command.arguments)
            results[lens.command.title] = await editor.workspace_execute_command_async(params)
    assert list(results) == ["Run", "State", "Circuit", "QASM", "Cost"]
    run, state, circuit, qasm, cost = results.values()

    assert (run["type"], run["shots"]) == ("(Qubit, Qubit)", 1024)
    assert (set(run["counts"]), sum(run["counts"].values())) == ({"00", "11"}, 1024)
    assert run["probabilities"] == pytest.approx({"00": 0.5, "11": 0.5})
    (branch,) = state["branches"]
    assert branch["amplitudes"] == dict.fromkeys(("00", "11"), pytest.approx([sqrt(0.5), 0]))
    assert ElementTree.fromstring(circuit["svg"]).tag.endswith("svg")
    assert (circuit["qubits"], circuit["gates"]) == (2, 2)
    assert "cx q[0], q[1];" in qasm["text"]
    assert (cost["qubits"], cost["measurements"]) == (2, 2)
    assert all(result["text"] for result in results.values())

    matrix = await file.command("matrix", entry="flip")
    assert matrix["matrix"] == [[[0, 0], [1, 0]], [[1, 0], [0, 0]]]
    assert "probabilities" not in await file.command("run", entry="wide", shots=10)
    narrow = await file.command("circuit", entry="power 30 H", width=40)
    assert max(map(len, narrow["text"].splitlines())) <= 40

    await file.command("run", entry="noisy")
    assert [log.message for log in editor.log_messages] == ["hello"]
    assert (editor.messages, editor.shown_documents) == ([], [])


async def test_a_noisy_run_comes_with_the_clean_one(start_editor):
    editor = await start_editor(options={"showsResults": True})
    file = editor.open(PROGRAM + "again () = if measure (H |0>) then 1 + again () else 0\n")
    run = await file.command("run", entry="flip |0>", noise=0.3, shots=4000, seed=1)
    assert (run["noise"], run["clean"]["counts"]) == (0.3, {"1": 4000})
    assert run["clean"]["probabilities"] == pytest.approx({"1": 1})
    # X and Y undo the flip, and Z does not.
    assert run["probabilities"] == pytest.approx({"0": 0.2, "1": 0.8})
    assert run["counts"] == pytest.approx({"0": 800, "1": 3200}, abs=120)
    *rows, _ = run["text"].splitlines()
    counts = [0, run["counts"]["0"], 4000, run["counts"]["1"]]
    assert [int(row[8:].split()[0]) for row in rows] == counts
    bars = [row.count("█") + row.count("▒") for row in rows]
    assert bars == pytest.approx([max(bars) * count / 4000 for count in counts], abs=0.5)

    assert "clean" not in await file.command("run", noise=0)
    await file.command("run", entry="noisy", noise=0.1)
    assert [log.message for log in editor.log_messages] == ["hello"]
    endless = await file.command("run", entry="again ()", noise=0.1)
    assert [diagnostic["code"] for diagnostic in endless["diagnostics"]] == ["not-a-circuit"]
    assert "With 0, the program runs" in endless["text"]
    for wrong in (-0.1, 1.5, "0.1", True):
        with pytest.raises(JsonRpcInvalidParams, match="a probability from 0 to 1"):
            await file.command("run", noise=wrong)


async def test_lenses_stay_while_a_line_is_half_typed_and_a_click_says_why(editor):
    file = editor.open("bell = CNOT (H |0>, |0>)\nflip q = X q\nmain = flip |0>")
    lenses = await file.request(types.TEXT_DOCUMENT_CODE_LENS)
    assert len(lenses) == 14
    file.replace("|0>, |0>)\nflip q = X q", "|0>,\nflip q = Xx")
    assert await file.request(types.TEXT_DOCUMENT_CODE_LENS) == lenses
    for lens in lenses:
        params = types.ExecuteCommandParams(lens.command.command, lens.command.arguments)
        result = await editor.request(types.WORKSPACE_EXECUTE_COMMAND, params)
        code = "syntax" if file.text_in(lens.range) == "bell" else "unknown-name"
        assert code in [diagnostic["code"] for diagnostic in result["diagnostics"]]
        assert result["error"] in editor.messages[-1].message


async def test_a_fault_is_a_result_and_a_wrong_call_is_an_error(editor):
    file = editor.open(PROGRAM)
    for entry, code in [("faulty", "runtime"), ("broken |0>", "used-twice"), ("(", "syntax")]:
        result = await file.command("run", entry=entry)
        assert [diagnostic["code"] for diagnostic in result["diagnostics"]] == [code]
        assert result["error"] in result["text"]
    assert {message.type for message in editor.messages} == {types.MessageType.Error}
    wrong = [{"shots": 0}, {"shots": True}, {"seed": -1}, {"qasmVersion": 4}, {"entry": 1}]
    for options in [*wrong, {"uri": 1}, {"uri": file.uri + "x"}]:
        with pytest.raises(JsonRpcInvalidParams):
            await file.command("run", **options)
    with pytest.raises(JsonRpcInvalidParams, match="no command"):
        await file.command("fly")


async def test_a_client_without_a_plug_in_is_shown_the_results(editor):
    editor.save("one = |0>", "lib.lq")
    editor.open("one = |1>", "lib.lq")
    saved = editor.save("import lib\nmain = measure one", "saved.lq")
    file = editor.open("")
    assert (await file.command("run", uri=saved, shots=5))["counts"] == {"1": 5}
    assert "5 shots" in editor.messages[0].message
    result = await file.command("qasm", uri=saved)
    assert Path(to_fs_path(editor.shown_documents[0].uri)).read_text() == result["text"]
    reports = [[type(report) for report in each] for each in editor.progress_reports.values()]
    assert [(kinds[0], kinds[-1]) for kinds in reports] == 2 * [
        (types.WorkDoneProgressBegin, types.WorkDoneProgressEnd)
    ]


async def test_settings(start_editor):
    settings = {"shots": 300, "seed": 7, "qasmVersion": 2}
    editor = await start_editor(settings=settings, options={"showsResults": True})
    file = editor.open(PROGRAM)
    first, again = [await file.command("run", entry="wide") for _ in range(2)]
    assert (first["shots"], first["counts"]) == (300, again["counts"])
    assert (await file.command("run", entry="wide", seed=8))["counts"] != first["counts"]
    assert (await file.command("qasm"))["text"].startswith("OPENQASM 2.0;")
    assert (await file.command("qasm", qasmVersion=3))["text"].startswith("OPENQASM 3")
    assert "\nsi q[0];" in (await file.command("qasm", entry="Sdg", qasmFor="braket"))["text"]

    editor.configure(shots="many", seed=None, coupling="", basis=[])
    assert (await file.command("run"))["shots"] == 1024
    (warning,) = editor.messages
    assert "`shots` must be a whole number" in warning.message

    editor.set_configuration({"shots": 3}, section="lambdaq")
    editor.workspace_did_change_configuration(types.DidChangeConfigurationParams(None))
    assert (await file.command("run"))["shots"] == 3


async def test_the_setting_to_reuse_qubits(start_editor):
    editor = await start_editor(options={"showsResults": True})
    file = editor.open("main = (measure |+>, measure |+>)\n")
    for reuse, qubits in ((False, 2), (True, 1)):
        editor.configure(reuse=reuse)
        assert (await file.command("cost"))["qubits"] == qubits
        assert f"qubit[{qubits}] q;" in (await file.command("qasm"))["text"]
        assert f'"required_num_qubits"="{qubits}"' in (await file.command("qir"))["text"]


async def test_settings_for_a_device(start_editor):
    editor = await start_editor(options={"showsResults": True})
    file = editor.open(PROGRAM, "deeper/main.lq")
    assert (await file.command("circuit", entry="idle"))["gates"] == 2
    editor.configure(optimise=True)
    assert (await file.command("circuit", entry="idle"))["gates"] == 0

    editor.save("2\n1 0\n", "device.txt")
    editor.configure(coupling="device.txt", basis=["u", "cx"])
    lines = (await file.command("qasm"))["text"].splitlines()
    assert [line for line in lines if line.startswith(("cx", "h "))] == ["cx q[1], q[0];"]
    for setting in [{"coupling": "missing.txt"}, {"coupling": "line:1"}, {"basis": ["nonsense"]}]:
        editor.configure(**setting)
        assert "lambdaq.coupling" in (await file.command("circuit"))["error"]


async def test_a_function_of_a_register_gets_as_many_qubits_as_are_asked_for(start_editor):
    editor = await start_editor(options={"showsResults": True})
    file = editor.open("flips qs = map X qs")
    lenses = await file.request(types.TEXT_DOCUMENT_CODE_LENS)
    assert [lens.command.title for lens in lenses] == ["Circuit", "QASM", "Matrix", "Cost"]
    assert (await file.command("circuit", entry="flips"))["qubits"] == 3
    editor.configure(qubits=5)
    assert "x q[4];" in (await file.command("qasm", entry="flips"))["text"]
    for entry, qubits in [("flips", 1), ("X", 4)]:
        matrix = (await file.command("matrix", entry=entry, qubits=qubits))["matrix"]
        assert matrix == [[[0, 0], [1, 0]], [[1, 0], [0, 0]]]
    for entry, code in [("(", "syntax"), (" ", "syntax"), ("nothing", "unknown-name")]:
        (found,) = (await file.command("matrix", entry=entry))["diagnostics"]
        assert found["code"] == code


async def test_a_signature_that_fixes_the_width_overrules_the_setting(start_editor):
    editor = await start_editor(options={"showsResults": True})
    file = editor.open("pair : Unitary [Qubit; 2]\npair qs = at2 0 1 CNOT qs")
    assert (await file.command("circuit", entry="pair"))["qubits"] == 2
    assert "cx q[0], q[1];" in (await file.command("qasm", entry="pair"))["text"]
    assert len((await file.command("matrix", entry="pair"))["matrix"]) == 4
