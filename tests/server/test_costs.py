"""The cost lenses, the command behind them, and the boxes of a drawing."""

import re

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcInvalidParams

# The server then gives up before the worker does, as it must if that is deep in a synthesis.
IMPATIENT = """
import lambdaq_ls, lambdaq_ls.features.costs as costs
costs._MAX_SILENT_SECONDS = 2
lambdaq_ls.main()
"""


def refreshable():
    lenses = types.CodeLensWorkspaceClientCapabilities(refresh_support=True)
    return types.ClientCapabilities(workspace=types.WorkspaceClientCapabilities(code_lens=lenses))


async def labels(file):
    found = await file.request(types.TEXT_DOCUMENT_CODE_LENS)
    commands = [lens.command for lens in found if lens.command.command == "lambdaq.cost"]
    return {command.arguments[0]["entry"]: command.title for command in commands}


async def follow(file, wanted):
    """Asks again at each refresh, as an editor does."""
    while True:
        file.editor.accepted.clear()
        if await labels(file) == wanted:
            return
        await file.editor.until(lambda: file.editor.accepted)


async def test_the_lenses_follow_the_text_its_imports_and_the_settings(start_editor):
    editor = await start_editor(capabilities=refreshable())
    library = editor.open("part q = T q", "library.lq")
    file = editor.open(
        "import library\nmain = power 20 part |0>\nall qs = map T qs\nidle = |0>\nbad = at 2 H []"
    )
    assert await labels(file) == {}
    main, every = "1 qubit · 0 Toffoli · {} T", "at width {0}: {0} qubits · 0 Toffoli · {0} T"
    await follow(file, {"main": main.format(20), "all": every.format(3)})
    file.replace("20", "30")
    assert (await labels(file))["main"] == main.format(20)
    await follow(file, {"main": main.format(30), "all": every.format(3)})
    library.replace("T q", "T (T q)")
    editor.configure(qubits=5)
    await follow(file, {"main": main.format(60), "all": every.format(5)})
    library.replace("T q", "nothing")
    await follow(file, {"all": every.format(5)})
    editor.configure(costLenses=False)
    await follow(file, {})


async def test_a_count_that_does_not_end_is_killed_and_holds_up_nothing(start_editor):
    editor = await start_editor(capabilities=refreshable(), run=["-c", IMPATIENT])
    file = editor.open("spin n = spin (n + 1)\nstuck q = H (spin 0 q)\nquick q = T q")
    await follow(file, {"quick": "1 qubit · 0 Toffoli · 1 T"})


async def test_the_command_gives_the_table(start_editor):
    editor = await start_editor(options={"showsResults": True})
    file = editor.open("two q = T (T q)\nall qs = map two qs")
    cost = await file.command("cost", entry="all", qubits=4)
    assert (cost["qubits"], cost["t"], cost["registerWidth"]) == (4, 8, 4)
    assert {row["name"]: row["calls"] for row in cost["definitions"]} == {"all": 1, "two": 4}
    assert cost["text"].endswith("4 qubits, at width 4")
    assert (await file.command("cost", entry="two"))["registerWidth"] is None
    assert "error" in await file.command("cost", entry="nothing")


async def test_boxes_open_and_lead_to_their_source(start_editor):
    editor = await start_editor(options={"showsResults": True})
    uri = editor.save("\ninner {- 𝜓 -} q = T (H q)", "library.lq")
    file = editor.open("import library\nouter q = S (inner q)\nmain = outer (X |0>)")

    async def boxes(**options):
        drawn = await file.command("circuit", **options)
        found = re.findall(r'data-box="(.*?)" data-source="(\d+)"', drawn["svg"])
        return {label: drawn["sources"][int(index)] for label, index in found}

    outer = (await boxes())["outer"]
    assert (outer["uri"], outer["range"]["start"]) == (file.uri, {"line": 1, "character": 6})
    for options in ({"depth": 1}, {"boxes": ["outer"]}):
        inner = (await boxes(**options))["inner"]
        assert (inner["uri"], inner["range"]["start"]) == (uri, {"line": 1, "character": 15})
    assert await boxes(depth=1, boxes=["inner"]) == {}
    assert await boxes(entry="let own q = T (H q) in own (X |0>)") == {"own": None}
    for wrong in ({"depth": -1}, {"boxes": "outer"}, {"boxes": [1]}):
        with pytest.raises(JsonRpcInvalidParams):
            await boxes(**wrong)
