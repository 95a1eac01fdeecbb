"""The server's handlers. Each module here has a `register` that adds one group of them."""

from lambdaq_ls.features import (
    actions,
    commands,
    completion,
    configuration,
    decorations,
    diagnostics,
    formatting,
    hover,
    lifecycle,
    navigation,
    structure,
)
from lambdaq_ls.server import Server


def create_server() -> Server:
    server = Server()
    upkeep = (lifecycle, configuration, diagnostics)
    reading = (hover, navigation, structure, decorations, commands)
    writing = (completion, actions, formatting)
    for feature in (*upkeep, *reading, *writing):
        feature.register(server)
    return server
