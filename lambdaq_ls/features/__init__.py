"""The server's handlers. A module's `register` adds one group of them.

Start at `hover`, a small one.
"""

from lambdaq_ls.features import (
    actions,
    commands,
    completion,
    configuration,
    converting,
    decorations,
    filling,
    formatting,
    goal,
    hover,
    lifecycle,
    moves,
    navigation,
    rename,
    structure,
    synchronisation,
    testing,
)
from lambdaq_ls.features.diagnostics import Publisher
from lambdaq_ls.features.outdating import ResultWatch
from lambdaq_ls.server import Server


def create_server() -> Server:
    server = Server()
    upkeep = (lifecycle, configuration)
    reading = (hover, navigation, structure, decorations)
    writing = (completion, actions, filling, converting, rename, moves, formatting)
    for feature in (*upkeep, *reading, *writing):
        feature.register(server)
    watch = ResultWatch(server)
    for watched in (commands, goal):
        watched.register(server, watch)
    publisher = Publisher(server, after_refresh=[watch.report_changes, hover.prepare_once])
    for publishing in (synchronisation, testing):
        publishing.register(server, publisher)
    return server
