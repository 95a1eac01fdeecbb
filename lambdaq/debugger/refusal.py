"""The debugger's own error."""


class RefusalError(Exception):
    """A request cannot be met. The message is for the user, and the session goes on."""
