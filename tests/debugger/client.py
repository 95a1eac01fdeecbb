"""A bare client of the Debug Adapter Protocol, which shares no code with the adapter."""

import json
import subprocess
import sys

from forks import CAN_FORK, Child, parent_with


class RefusedError(Exception):
    pass


class Client:
    """`lambdaq debug` in a process of its own."""

    def __init__(self, *, forked=True):
        if forked and CAN_FORK:
            parent = parent_with(["lambdaq.cli.app", "lambdaq.debugger.adapter", "with_prelude"])
            self.process = Child(parent, "lambdaq", ["debug"])
        else:
            pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
            self.process = subprocess.Popen([sys.executable, "-m", "lambdaq", "debug"], **pipes)
        self.events = []
        self.printed = []
        self.errors = ""
        self._sequence = 0

    def close(self):
        """Gives the exit status and standard error."""
        _, errors = self.process.communicate(b"")
        return self.process.returncode, errors.decode()

    def request(self, command, **arguments):
        self._sequence += 1
        request = {"seq": self._sequence, "type": "request", "command": command}
        body = json.dumps(request | {"arguments": arguments}, ensure_ascii=False).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))
        self.process.stdin.flush()
        while (response := self._read())["type"] != "response":
            pass
        assert (response["request_seq"], response["command"]) == (self._sequence, command)
        if not response["success"]:
            raise RefusedError(response["message"])
        return response["body"]

    def event(self, *names):
        """The next event of one of these kinds, with its kind as `event`."""
        while True:
            while not self.events:
                self._read()
            if (event := self.events.pop(0))["event"] in names:
                return event["body"] | {"event": event["event"]}

    def _read(self):
        length = int(self.process.stdout.readline().removeprefix(b"Content-Length: "))
        assert self.process.stdout.readline() == b"\r\n"
        message = json.loads(self.process.stdout.read(length))
        if message["type"] == "event":
            self.events.append(message)
            if message["event"] == "output" and message["body"]["category"] == "stdout":
                self.printed.append(message["body"]["output"].rstrip("\n"))
            elif message["event"] == "output":
                self.errors += message["body"]["output"]
        return message

    def break_at(self, path, *wanted):
        """Each is a line, or the protocol's own object."""
        breakpoints = [{"line": item} if isinstance(item, int) else item for item in wanted]
        answer = self.request("setBreakpoints", source={"path": str(path)}, breakpoints=breakpoints)
        return answer["breakpoints"]

    def go(self, command):
        """Gives the stop, or the exit, that it leads to."""
        self.request(command, threadId=1)
        return self.event("stopped", "exited")

    def frames(self):
        return self.request("stackTrace", threadId=1)["stackFrames"]

    def stack(self):
        return [(frame["name"], frame["line"]) for frame in self.frames()]

    def scopes(self, frame=0):
        scopes = self.request("scopes", frameId=self.frames()[frame]["id"])["scopes"]
        return {scope["name"]: scope["variablesReference"] for scope in scopes}

    def rows(self, reference):
        rows = self.request("variables", variablesReference=reference)["variables"]
        return {row["name"]: row for row in rows}

    def values(self, scope="Locals", frame=0):
        return {name: row["value"] for name, row in self.rows(self.scopes(frame)[scope]).items()}

    def evaluate(self, expression, frame=0, context="repl"):
        place = {"frameId": self.frames()[frame]["id"], "context": context}
        return self.request("evaluate", expression=expression, **place)["result"]

    def choose(self, measurement, bit):
        reference = self.scopes()["Measurements"]
        self.request("setVariable", variablesReference=reference, name=measurement, value=str(bit))
