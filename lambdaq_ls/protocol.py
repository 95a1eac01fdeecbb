"""The few places where the server departs from pygls's handling of the protocol."""

from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcInvalidParams
from pygls.protocol import LanguageServerProtocol

_DOCUMENT_SYNC = (
    types.TEXT_DOCUMENT_DID_OPEN,
    types.TEXT_DOCUMENT_DID_CHANGE,
    types.TEXT_DOCUMENT_DID_CLOSE,
)


class Protocol(LanguageServerProtocol):
    def _register_builtin_features(self) -> None:
        super()._register_builtin_features()  # type: ignore[no-untyped-call]
        builtin = self.fm.builtin_features
        # The server keeps the documents itself.
        for method in _DOCUMENT_SYNC:
            del builtin[method]
        builtin[types.WORKSPACE_EXECUTE_COMMAND] = self._execute_command

    async def _execute_command(self, params: types.ExecuteCommandParams) -> Any:
        """pygls runs a command as a second task, which cancelling the request does not reach."""
        if not (handler := self.fm.commands.get(params.command)):
            raise JsonRpcInvalidParams(f"there is no command {params.command}")
        return await handler(params)
