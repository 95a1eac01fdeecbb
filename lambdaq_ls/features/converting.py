"""The command that converts OpenQASM. It is sent the text: the server follows no such file."""

from lsprotocol import types
from pygls.exceptions import JsonRpcInvalidParams

from lambdaq_ls.calls import in_worker
from lambdaq_ls.results import Json
from lambdaq_ls.server import Server
from lambdaq_ls.uris import path_of

COMMAND = "lambdaq.convert"


def register(server: Server) -> None:
    @server.command(COMMAND)
    async def convert(params: types.ExecuteCommandParams) -> Json:
        match params.arguments:
            case [{"uri": str(uri), "text": str(text)}]:
                path = path_of(uri)
            case _:
                raise JsonRpcInvalidParams(f"{COMMAND} takes one object, with `uri` and `text`")
        job = {
            "kind": "convert",
            "name": str(path or uri),
            "text": text,
            "path": path and str(path),
        }
        return await in_worker(server, job, "Convert to lambdaQ", params.work_done_token)
