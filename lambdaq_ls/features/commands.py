"""Code lenses, and the commands behind them. That of a test is in `testing`.

A command takes one object: `uri`, and any of the options in `settings.COMMAND_OPTIONS`. Its
result always has `text`, and has `error` if the program was at fault.
"""

from collections.abc import Awaitable, Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from lsprotocol import types

from lambdaq.ide.lenses import Action, Lens, lenses
from lambdaq.ide.symbols import declared_items
from lambdaq.workspace.module import Module
from lambdaq_ls.calls import arguments, in_worker, module_named
from lambdaq_ls.features.costs import CostLabels
from lambdaq_ls.features.outdating import ResultWatch
from lambdaq_ls.jobs import job_for, unpack_location
from lambdaq_ls.results import Json
from lambdaq_ls.server import Server
from lambdaq_ls.settings import COMMAND_OPTIONS, defaults
from lambdaq_ls.showing import show
from lambdaq_ls.uris import path_of

_TITLES: dict[Action, str] = {
    "run": "Run",
    "state": "State",
    "circuit": "Circuit",
    "qasm": "QASM",
    "qir": "QIR",
    "matrix": "Matrix",
    "cost": "Cost",
    "test": "Test",
}
_SUFFIXES = {"qasm": ".qasm", "qir": ".ll"}


def register(server: Server, watch: ResultWatch) -> None:
    # The latest answer for each open document.
    shown: dict[str, list[Lens]] = {}
    costs = CostLabels(server)

    def cost_titles(uri: str, module: Module, found: Sequence[Lens]) -> Mapping[str, str]:
        names = [lens.entry for lens in found if lens.action == "cost"]
        if not server.settings["costLenses"]:
            return {}
        # Counts come late, so they would be stale in a client that cannot be told of them.
        if not server.client_supports("workspace.codeLens.refreshSupport"):
            return dict.fromkeys(names, _TITLES["cost"])
        return costs.latest(uri, module, names)

    @server.feature(types.TEXT_DOCUMENT_CODE_LENS)
    def code_lens(params: types.CodeLensParams) -> list[types.CodeLens]:
        uri = params.text_document.uri
        for closed in shown.keys() - {document.uri for document in server.documents}:
            del shown[closed]
        module = server.documents.module(uri)
        shown[uri] = list(lenses(module, shown.get(uri, ()))) if module else []
        titles = cost_titles(uri, module, shown[uri]) if module else {}
        return [
            types.CodeLens(server.documents.positions.range(lens.location), command)
            for lens in shown[uri]
            for command in _commands(server, uri, lens, titles)
        ]

    for action in _TITLES:
        if action != "test":
            server.command(f"lambdaq.{action}")(_handler(server, watch, action))


def in_place_of_lenses(server: Server, params: types.CodeActionParams) -> list[types.Command]:
    """The lenses of the definition at the cursor, for a client that must offer them as actions."""
    stretch = server.documents.within(params.text_document, params.range)
    # They are of no kind, so that no editor runs them among the actions that it applies on saving.
    if not stretch or not server.client_lacks_lenses or params.context.only:
        return []
    module, cursor, _ = stretch
    names = {i.name for i in declared_items(module) if i.extent.start <= cursor <= i.extent.end}
    return [
        _command(params.text_document.uri, lens, f"{_TITLES[lens.action]} `{lens.entry}`")
        for lens in lenses(module)
        if lens.entry in names
    ]


def _commands(
    server: Server, uri: str, lens: Lens, cost_titles: Mapping[str, str]
) -> list[types.Command]:
    """What can be run can be debugged, by a command that is the client's own."""
    if lens.action == "cost":
        return [_command(uri, lens, cost_titles[lens.entry])] if lens.entry in cost_titles else []
    command = _command(uri, lens)
    if lens.action == "run" and server.client_starts_debugger:
        return [
            command,
            types.Command("Debug", command="lambdaq.debug", arguments=command.arguments),
        ]
    return [command]


def _command(uri: str, lens: Lens, title: str = "") -> types.Command:
    return types.Command(
        title=title or _TITLES[lens.action],
        command=f"lambdaq.{lens.action}",
        arguments=[{"uri": uri, "entry": lens.entry}],
    )


def _handler(
    server: Server, watch: ResultWatch, action: Action
) -> Callable[[Any], Awaitable[Json]]:
    async def execute(params: types.ExecuteCommandParams) -> Json:
        uri, options = arguments(params)
        module = module_named(server, uri)
        watch.add(uri, module)
        details = defaults(COMMAND_OPTIONS) | await server.current_settings() | options
        job = job_for(module, action, folder=_folder(server, uri), **details)
        title = f"{_TITLES[action]} {details['entry']}"
        printed: list[str] = []
        result = await in_worker(server, job, title, params.work_done_token, printed.append)
        if "sources" in result:
            result["sources"] = [_source(server, module, *place) for place in result["sources"]]
        if not server.client_shows_results:
            await show(server, title, result, printed, _SUFFIXES.get(action))
        return result

    return execute


def _source(
    server: Server, module: Module, key: str, start: int, end: int
) -> types.Location | None:
    """None for a function that is written in the entry itself."""
    if key not in module.reachable:
        return None
    return server.documents.location(unpack_location(module, key, start, end))


def _folder(server: Server, uri: str) -> str:
    """Where a relative device file is: the document's workspace folder, or the best stand-in."""
    path, folders = path_of(uri), server.folders
    around = [folder for folder in (path.parents if path else ()) if folder in folders]
    candidates = [*around, *folders, *([path.parent] if path else [])]
    return str(next(filter(Path.is_dir, candidates), "."))
