"""Formatting."""

from lambdaq_ls.server import Server


def register(server: Server) -> None:
    pass
