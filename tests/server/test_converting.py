"""The command that converts OpenQASM."""

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcInvalidParams

import lambdaq


async def test_unsaved_text_is_converted_with_the_includes_beside_it(start_editor):
    editor = await start_editor()
    (editor.folder / "flip.inc").write_text("gate flip a { U(pi, 0, pi) a; }")

    async def convert(**given):
        argument = {"uri": (editor.folder / "unsaved.qasm").as_uri(), **given}
        params = types.ExecuteCommandParams("lambdaq.convert", [argument])
        return await editor.request(types.WORKSPACE_EXECUTE_COMMAND, params)

    result = await convert(text='include "flip.inc"; qreg q[2]; flip q[0];')
    assert lambdaq.loads(result["text"]).run(shots=1).counts == {"01": 1}
    assert (await convert(text="qreg q[1];\nflip q;"))["error"].startswith("unsaved.qasm:2: 'flip'")
    with pytest.raises(JsonRpcInvalidParams):
        await convert()
