"""Lists tests, runs one, and marks it in the text if it fails.

A request runs a single test, so that each is reported as it ends and can be cancelled by itself.
"""

import asyncio

from lsprotocol import types
from pygls.exceptions import JsonRpcInvalidParams

from lambdaq.ide.testing import failure_mark, tests_in
from lambdaq.workspace.module import Module
from lambdaq_ls.calls import arguments, in_worker, module_named
from lambdaq_ls.features.diagnostics import Publisher
from lambdaq_ls.files import Search
from lambdaq_ls.jobs import job_for, places_of
from lambdaq_ls.results import Json
from lambdaq_ls.server import Server
from lambdaq_ls.showing import show
from lambdaq_ls.turns import Turns


def register(server: Server, publisher: Publisher) -> None:
    documents, turns = server.documents, Turns()

    def listed(module: Module) -> list[Json]:
        uri = documents.uri_of(module.source)
        return [
            {"uri": uri, "name": test.name, "range": documents.positions.range(test.extent)}
            for test in tests_in(module)
        ]

    @server.command("lambdaq.listTests")
    async def list_tests(params: types.ExecuteCommandParams) -> list[Json]:
        if params.arguments:
            return listed(module_named(server, arguments(params)[0]))
        found = []
        for module in documents.modules(Search().under(server.folders), containing="test"):
            found += listed(module)
            # Typing must not wait for a whole workspace to be checked.
            await asyncio.sleep(0)
        return found

    @server.command("lambdaq.test")
    async def run_test(params: types.ExecuteCommandParams) -> Json:
        uri, options = arguments(params)
        if not (name := options.get("entry")):
            raise JsonRpcInvalidParams(f"{params.command} needs a test's name as its `entry`")
        title = f"Test {name}"
        printed: list[str] = []
        async with turns.take():
            module = module_named(server, uri)
            job = job_for(module, "test", entry=name)
            result = await in_worker(server, job, title, params.work_done_token, printed.append)
        mark = None
        if not result.setdefault("passed", False):
            places = places_of(module, result.get("diagnostics", ()))
            mark = failure_mark(module, name, result.get("error") or result["text"], places)
        publisher.mark_test(module, name, mark)
        if not server.client_shows_results:
            await show(server, title, result, printed)
        return result
