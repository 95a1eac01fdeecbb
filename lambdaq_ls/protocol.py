"""Where the server departs from pygls's handling of the protocol, mostly to keep to LSP 3.17."""

import sys
from contextlib import suppress
from typing import Any

from lsprotocol import types
from pygls.exceptions import (
    JsonRpcException,
    JsonRpcInvalidParams,
    JsonRpcInvalidRequest,
    JsonRpcParseError,
    JsonRpcServerNotInitialized,
)
from pygls.protocol import LanguageServerProtocol
from pygls.protocol.json_rpc import RPCMessage, RPCNotification, RPCRequest

_DOCUMENT_SYNC = (
    types.TEXT_DOCUMENT_DID_OPEN,
    types.TEXT_DOCUMENT_DID_CHANGE,
    types.TEXT_DOCUMENT_DID_CLOSE,
)


class Protocol(LanguageServerProtocol):
    @property
    def was_shut_down(self) -> bool:
        return self._shutdown

    def structure_message(self, data: dict[str, Any]) -> Any:
        """pygls leaves a request unanswered if its parameters are malformed."""
        if "jsonrpc" in data and "method" in data:
            # They are optional, but pygls demands them for a method that it does not know.
            data.setdefault("params", None)
        try:
            return super().structure_message(data)
        except JsonRpcException as error:
            refusal = JsonRpcInvalidParams(f"{data.get('method')} has malformed parameters")
            if "id" in data and "method" in data:
                self._refuse(data["id"], refusal)
            raise refusal from error

    def handle_message(self, message: RPCMessage | Any) -> None:
        """Only `initialize` may come first, and only `exit` after `shutdown`."""
        if not hasattr(message, "jsonrpc"):
            self._refuse(None, JsonRpcInvalidRequest("this is not a JSON-RPC message"))
        elif not (isinstance(message, RPCNotification) and (error := self._out_of_turn(message))):
            super().handle_message(message)
        elif isinstance(message, RPCRequest):
            self._refuse(message.id, error)

    def refuse_unreadable(self) -> None:
        self._refuse(None, JsonRpcParseError("the message is not JSON in UTF-8"))

    def _out_of_turn(self, message: RPCNotification) -> JsonRpcException | None:
        is_initialized = self._workspace is not None
        if message.method == types.EXIT:
            return None
        if self._shutdown:
            return JsonRpcInvalidRequest("the server has been shut down")
        if message.method == types.INITIALIZE:
            return JsonRpcInvalidRequest("`initialize` came twice") if is_initialized else None
        return None if is_initialized else JsonRpcServerNotInitialized("send `initialize` first")

    def _refuse(self, id_: int | str | None, error: JsonRpcException) -> None:
        """As a plain object, because lsprotocol would leave out an id that is null."""
        reason = {"code": error.code, "message": error.message}
        self._send_data({"jsonrpc": self.VERSION, "id": id_, "error": reason})

    def _send_data(self, data: Any) -> None:
        """Jobs that end with the server still answer, though there is no one left to hear."""
        with suppress(BrokenPipeError):
            if not sys.stdout.closed:
                super()._send_data(data)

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
