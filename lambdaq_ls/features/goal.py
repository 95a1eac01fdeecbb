"""The command that feeds the goal view."""

import asyncio
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcInvalidParams

from lambdaq.base.source import Location
from lambdaq_ls.calls import WORKER_LOST
from lambdaq_ls.features.outdating import ResultWatch
from lambdaq_ls.jobs import job_for
from lambdaq_ls.pool import WorkerLostError
from lambdaq_ls.results import Json, failure
from lambdaq_ls.server import Server


def register(server: Server, watch: ResultWatch) -> None:
    turn = asyncio.Lock()

    async def work(job: Json) -> Json | None:
        try:
            goal: Json | None = (await server.workers.run(job))["goal"]
        except WorkerLostError:
            return failure(WORKER_LOST)
        finally:
            turn.release()
        return goal

    @server.command("lambdaq.goal")
    async def goal(params: types.ExecuteCommandParams) -> Json | None:
        uri, position, entry, call = _arguments(params)
        if not (place := server.documents.at(types.TextDocumentIdentifier(uri), position)):
            return None
        module, offset = place
        watch.add(uri, module)
        job = job_for(module, "goal", offset=offset, entry=entry, call=call)
        # A job that the cursor has overtaken is left to end: a new worker would start from cold.
        await turn.acquire()
        if not (found := await asyncio.shield(work(job))) or "error" in found:
            return found
        location = Location(module.source, found["place"].pop("start"), found["place"].pop("end"))
        found["place"]["range"] = server.documents.positions.range(location)
        return found


def _arguments(params: types.ExecuteCommandParams) -> tuple[str, types.Position, str | None, int]:
    given: Any = params.arguments
    match given:
        case [{"uri": str(uri), "position": {"line": int(line), "character": int(column)}} as rest]:
            entry, call = rest.get("entry") or None, rest.get("call") or 0
            is_valid = isinstance(entry, str | None) and type(call) is int
            if is_valid and min(line, column, call) >= 0 and max(line, column) < 2**31:
                return uri, types.Position(line, column), entry, call
    raise JsonRpcInvalidParams(
        f"{params.command} takes one object, with a `uri` and a `position`, "
        "and perhaps an `entry` and the number of a `call`"
    )
