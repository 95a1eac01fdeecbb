"""The editor's waits, through the protocol, beside the rebuild that Q# does on each edit."""

import asyncio
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Awaitable, Callable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

import psutil
from lsprotocol import types
from pygls.lsp.client import LanguageClient

from benchmarks.measuring import DisagreementError, Row, best_time, duration, ratio

URI = "untitled:large.lq"
_LINES_A_UNIT = 10
_KEYSTROKES = 40
_RUNS = 5
_MANY_EDITS = 10_000


class Sample(NamedTuple):
    """A file in both languages, as the ten lines that it repeats. The fifth has the one `Rz`.

    `first` is what the first definition calls, in each language. The others call the one before.
    """

    lambdaq: str
    qsharp: str
    first: tuple[str, str]


PAIRS = Sample(
    "-- Step {k}.\n"
    "step{k} : (Qubit, Qubit) -> (Qubit, Qubit)\n"
    "step{k} (a, b) =\n"
    "  let (a, b) = CNOT (H a, b)\n"
    "      a = Rz {k}.5 a\n"
    "      m = measure (H |0>)\n"
    "      b = if m then X b else b\n"
    "      (a, b) = {earlier} (a, b)\n"
    "  in (a, T b)\n\n",
    "/// Step {k}.\n"
    "operation Step{k}(a : Qubit, b : Qubit) : Unit {{\n"
    "    H(a); CNOT(a, b);\n"
    "    Rz({k}.5, a);\n"
    "    use c = Qubit(); H(c);\n"
    "    if MResetZ(c) == One {{ X(b); }}\n"
    "    {earlier}(a, b);\n"
    "    T(b);\n"
    "}}\n\n",
    ("CZ", "CZ"),
)
REGISTERS = Sample(
    "-- Step {k}.\n"
    "step{k} : ([Qubit; n + 1], [Qubit; n + 1]) -> ([Qubit; n + 1], [Qubit; n + 1])\n"
    "step{k} (xs, ys) =\n"
    "  let (xs, ys) = unzip (map CNOT (zip xs ys))\n"
    "      xs = at 0 (Rz {k}.5) xs\n"
    "      y :: rest = map H ys\n"
    "      ys = T y :: reverse rest\n"
    "      (xs, ys) = {earlier} (xs, ys)\n"
    "  in (xs, ys)\n\n",
    "/// Step {k}.\n"
    "operation Step{k}(xs : Qubit[], ys : Qubit[]) : Unit {{\n"
    "    for (x, y) in Std.Arrays.Zipped(xs, ys) {{ CNOT(x, y); }}\n"
    "    Rz({k}.5, xs[0]);\n"
    "    ApplyToEach(H, ys);\n"
    "    let (y, rest) = Std.Arrays.HeadAndRest(ys);\n"
    "    T(y); let ys = [y] + Std.Arrays.Reversed(rest);\n"
    "    {earlier}(xs, ys);\n"
    "}}\n\n",
    ("id", "let _ = "),
)


def _repeated(unit: str, lines: int, name: str, first: str) -> str:
    units = range(lines // _LINES_A_UNIT)
    return "".join(unit.format(k=k, earlier=f"{name}{k - 1}" if k else first) for k in units)


def lambdaq_text(sample: Sample, lines: int) -> str:
    return _repeated(sample.lambdaq, lines, "step", sample.first[0])


def qsharp_rebuild(sample: Sample, lines: int) -> float:
    from qdk import qsharp

    text = _repeated(sample.qsharp, lines, "Step", sample.first[1])
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "src").mkdir()
        (Path(folder) / "qsharp.json").write_text("{}")
        (Path(folder) / "src" / "Main.qs").write_text(text)
        return best_time(lambda: qsharp.init(project_root=folder), _RUNS)[0]


class Editor:
    """Types in the middle of a file: each keystroke misspells a name, or mends it."""

    def __init__(self, sample: Sample, lines: int) -> None:
        self._client = LanguageClient("benchmark", "1")
        self._text = lambdaq_text(sample, lines)
        self._published: asyncio.Queue[types.PublishDiagnosticsParams] = asyncio.Queue()
        self._line = lines // 2 + 4
        self._typed = self._text.splitlines()[self._line]
        self._gate = types.Position(self._line, self._typed.index("Rz") + 1)
        self._version = 0

        @self._client.feature(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
        def published(params: types.PublishDiagnosticsParams) -> None:
            self._published.put_nowait(params)

    async def start(self) -> None:
        await self._client.start_io(sys.executable, "-m", "lambdaq_ls")
        await self._client.initialize_async(types.InitializeParams(types.ClientCapabilities()))
        self._client.initialized(types.InitializedParams())

    async def stop(self) -> None:
        await self._client.shutdown_async(None)
        self._client.exit(None)
        await self._client.stop()  # type: ignore[no-untyped-call]

    async def open(self) -> None:
        item = types.TextDocumentItem(URI, "lambdaq", 0, self._text)
        self._client.text_document_did_open(types.DidOpenTextDocumentParams(item))
        await self._diagnostics(0)

    async def keystroke(self) -> None:
        """Every text is new to the server, since the angle changes too."""
        self._version += 1
        misspelt = self._version % 2
        line = types.Range(types.Position(self._line, 0), types.Position(self._line, 99))
        text = re.sub(r"Rz \d+", f"Rz{'zz' * misspelt} {self._version}", self._typed)
        document = types.VersionedTextDocumentIdentifier(self._version, URI)
        change = types.TextDocumentContentChangePartial(line, text)
        self._client.text_document_did_change(types.DidChangeTextDocumentParams(document, [change]))
        await self._diagnostics(misspelt)

    async def hover(self) -> None:
        place = types.TextDocumentIdentifier(URI), self._gate
        if not await self._client.text_document_hover_async(types.HoverParams(*place)):
            raise DisagreementError("there was no hover")

    async def complete(self) -> None:
        place = types.TextDocumentIdentifier(URI), self._gate
        if not await self._client.text_document_completion_async(types.CompletionParams(*place)):
            raise DisagreementError("there was no completion")

    async def _diagnostics(self, errors: int) -> None:
        published = await self._published.get()
        if (published.version, len(published.diagnostics)) != (self._version, errors):
            raise DisagreementError(f"the server published {published}")


async def _median(action: Callable[[], Awaitable[None]], repeats: int = _KEYSTROKES) -> float:
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        await action()
        times.append(time.perf_counter() - started)
    return statistics.median(times)


async def _waits(sample: Sample, lines: int) -> list[float]:
    await (editor := Editor(sample, lines)).start()
    waits = [await _median(editor.open, 1)]
    waits += [await _median(action) for action in (editor.keystroke, editor.hover, editor.complete)]
    await editor.stop()
    return waits


def _best_waits(sample: Sample, lines: int) -> list[float]:
    """Each of the runs has a fresh server."""
    runs = [asyncio.run(_waits(sample, lines)) for _ in range(_RUNS)]
    return [min(waits) for waits in zip(*runs, strict=True)]


async def _memory_over_edits() -> list[float]:
    await (editor := Editor(PAIRS, 1000)).start()
    await editor.open()
    server = max(psutil.Process().children(), key=psutil.Process.create_time)
    sizes = []
    for _ in range(10):
        await _median(editor.keystroke, _MANY_EDITS // 10)
        sizes.append(server.memory_info().rss / 2**20)
    await editor.stop()
    return sizes


def _process_time(*arguments: str) -> float:
    run = partial(subprocess.run, arguments, check=True, capture_output=True)
    return best_time(run, 20)[0]


def table() -> Iterator[Row]:
    def row(title: str, ours: float, peer: str, theirs: float) -> Row:
        return [title, duration(ours), f"{peer}: {duration(theirs)}", ratio(ours, theirs)]

    yield ["work", "lambdaQ", "beside", "ratio"]
    rebuild = qsharp_rebuild(PAIRS, 10_000)
    first, keystroke, hover, completion = _best_waits(PAIRS, 10_000)
    smaller = _best_waits(PAIRS, 1000)[1]
    yield row("keystroke to diagnostics, 10,000 lines", keystroke, "Q#'s rebuild", rebuild)
    yield row("the same", keystroke, "1,000 lines", smaller)
    yield row("hover", hover, "a keystroke", keystroke)
    yield row("completion", completion, "a keystroke", keystroke)
    yield row("first check, 10,000 lines", first, "Q#'s rebuild", rebuild)
    rebuild = qsharp_rebuild(REGISTERS, 10_000)
    first, keystroke, _, _ = _best_waits(REGISTERS, 10_000)
    yield row("keystroke, 10,000 lines on registers", keystroke, "Q#'s rebuild", rebuild)
    yield row("first check, 10,000 lines on registers", first, "Q#'s rebuild", rebuild)
    example = Path(__file__).parent.parent / "examples" / "teleport.lq"
    check = _process_time(str(Path(sys.executable).with_name("lambdaq")), "check", str(example))
    lark = _process_time(sys.executable, "-c", "import lark")
    yield row("`lambdaq check` of a small file, whole process", check, "importing Lark", lark)


def memory_table() -> Iterator[Row]:
    early, *_, late = asyncio.run(_memory_over_edits())
    yield ["the server's memory after 1,000 edits", f"after {_MANY_EDITS:,}", "ratio"]
    yield [f"{early:.1f} MiB", f"{late:.1f} MiB", ratio(late, early)]
