"""The server's handlers. Each module here has a `register` that adds one group of them."""

from lambdaq_ls.features import (
    actions,
    commands,
    configuration,
    diagnostics,
    formatting,
    hover,
    lifecycle,
)
from lambdaq_ls.server import Server


def create_server() -> Server:
    server = Server()
    for feature in (lifecycle, configuration, diagnostics, hover, commands, actions, formatting):
        feature.register(server)
    return server
