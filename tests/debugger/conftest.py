from textwrap import dedent

import pytest
from debugger.client import Client


@pytest.fixture
def client():
    client = Client()
    client.capabilities = client.request("initialize", adapterID="lambdaq")
    client.event("initialized")
    yield client
    assert client.close() == (0, "")


@pytest.fixture
def start(client, tmp_path):
    """Launches a program with breakpoints, and gives its first stop or its exit."""

    def start(text, *breakpoints, name="main.lq", **options):
        client.path = tmp_path / name
        client.path.write_text(dedent(text).lstrip("\n"), encoding="utf-8")
        client.request("launch", program=str(client.path), **options)
        client.placed = client.break_at(client.path, *breakpoints)
        client.request("configurationDone")
        return client.event("stopped", "exited")

    return start
