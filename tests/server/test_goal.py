"""The goal view's command."""

import asyncio

import pytest
from pygls.exceptions import JsonRpcInvalidParams


async def test_the_goal_follows_the_cursor_and_an_import(start_editor):
    editor = await start_editor()
    library = editor.open("turn q = H q\n", "library.lq")
    file = editor.open("import library\nmain = |0> |> turn |> X\n")

    async def bloch(**more):
        position = {"line": 1, "character": 15}
        found = await file.command("goal", position=position, **more)
        assert found["place"]["range"]["start"] == {"line": 1, "character": 14}
        return [found["state"]["bloch"][0][axis] for axis in "xyz"]

    assert await bloch() == [1, 0, 0]
    library.replace("H q", "X q")
    assert await asyncio.gather(bloch(), bloch(entry="(main, 1)")) == [[0, 0, -1]] * 2
    assert await file.command("goal", position={"line": 0, "character": 0}) is None
    for wrong in ({}, {"position": {"line": -1, "character": 0}}):
        with pytest.raises(JsonRpcInvalidParams):
            await file.command("goal", **wrong)
