"""A loaded program: the Python API, over which the commands and the language server are thin."""

import os
from collections.abc import Collection, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from functools import cached_property, partial
from numbers import Integral
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from lambdaq.base.diagnostics import Diagnostic, LambdaQError
from lambdaq.base.source import Source, read_source
from lambdaq.checker.types.terms import arrows
from lambdaq.conversion.sources import as_program
from lambdaq.driver.late_diagnostics import size_warnings, together, value_diagnostics
from lambdaq.driver.launch import Launcher, launched
from lambdaq.driver.settings import Settings
from lambdaq.driver.testing import is_test, test_names
from lambdaq.reports.results import Branch, Cost, Counts, Distribution, TestResult, Watcher
from lambdaq.workspace.diagnostics import diagnose, errors_in
from lambdaq.workspace.files import Workspace
from lambdaq.workspace.module import Module

# The evaluator brings in NumPy, which checking a file seldom needs. So it is imported on use.
if TYPE_CHECKING:
    from numpy.typing import NDArray

    from lambdaq.circuit.drawing.drawing import Drawing
    from lambdaq.circuit.ir import Circuit
    from lambdaq.devices.target import Target
    from lambdaq.driver.entry import Entry

DEFAULT_SHOTS = 1024
MAX_SHOTS = 10**9

Arguments: TypeAlias = "Sequence[object] | NDArray[Any]"


def load(path: str | os.PathLike[str]) -> "Program":
    """Reads and checks a file. Raises OSError if it cannot be read, but not if it has errors.

    A `.qasm` file is converted first, which raises LambdaQError if it cannot be.
    """
    return Program(Workspace().module(as_program(read_source(Path(path)))))


def loads(text: str) -> "Program":
    """Checks source text, whose imports are looked for in the current folder."""
    return Program(Workspace().module(Source("<text>", text)))


class Program:
    """A checked file, whose entries can be run, exported and drawn. `load` and `loads` make one.

    An `entry` is any expression in the file's scope, and it is applied to the Python data in
    `args`. Every method raises LambdaQError if the file or the entry has an error, or if the run
    meets one, and ValueError for an argument that does not fit.
    """

    def __init__(
        self, module: Module, *, whole_file: bool = True, watcher: Watcher | None = None
    ) -> None:
        """Unless `whole_file`, errors in definitions that an entry does not use are no obstacle."""
        self._module = module
        self._whole_file = whole_file
        self._watcher = watcher or Watcher()
        self._launcher = Launcher(module)

    @cached_property
    def diagnostics(self) -> tuple[Diagnostic, ...]:
        """All errors and warnings, in the order of the file."""
        built = [*self._value_diagnostics, *size_warnings(self._module)]
        return together(diagnose(self._module), built)

    @cached_property
    def _value_diagnostics(self) -> list[Diagnostic]:
        return value_diagnostics(self._module)

    def run(
        self,
        entry: str = "main",
        *,
        args: Arguments = (),
        shots: int = DEFAULT_SHOTS,
        seed: int | None = None,
        precision: str = "double",
        engine: str | None = None,
        noise: float = 0.0,
        backend: object = None,
        cluster: str | None = None,
        optimise: bool = False,
        reuse: bool | None = None,
    ) -> Counts:
        """Samples the outcomes. The same seed gives the same counts.

        `precision` may be `single`, for half the memory. `engine` forces `dense`, `sparse` or
        `stabiliser`. `noise` depolarises each qubit of each gate with that probability. `backend`
        is a Qiskit back end or sampler, `aer` or `aer:METHOD`, to run the circuit on: as it is
        written, unless `optimise`, and with `reuse` as for `qasm`. `cluster` is the address of a
        Dask scheduler, whose workers share the shots. Raises ValueError if they are wrong or cannot
        serve.
        """
        shots = _whole("shots", shots, 1, MAX_SHOTS)
        seed = None if seed is None else _whole("seed", seed, 0)
        settings = Settings.of(engine, precision, noise)
        if backend is not None and (cluster is not None or settings.single):
            raise ValueError("a back end takes neither a cluster nor a precision")
        if backend is not None and settings != Settings():
            raise ValueError("a back end takes no engine, and has its own noise")
        if backend is not None:
            return self._run_on_backend(backend, entry, args, shots, seed, optimise, reuse)
        if cluster is not None:
            return self._run_on_cluster(cluster, entry, args, shots, seed, settings)
        return self._sample(entry, args, settings, shots, seed)

    def distribution(
        self,
        entry: str = "main",
        *,
        args: Arguments = (),
        engine: str | None = None,
        noise: float = 0.0,
    ) -> Distribution:
        """The exact probabilities, with the marginals of a tuple."""
        from lambdaq.driver import runs

        settings = Settings.of(engine, "double", noise)
        with self._running(entry, args) as linked:
            return runs.distribution(linked, self._watcher, settings)

    def probabilities(
        self,
        entry: str = "main",
        *,
        args: Arguments = (),
        engine: str | None = None,
        noise: float = 0.0,
    ) -> dict[str, float]:
        """The exact probability of each outcome."""
        return self.distribution(entry, args=args, engine=engine, noise=noise).probabilities

    def state(self, entry: str = "main", *, args: Arguments = ()) -> list[Branch]:
        """The amplitudes of the result's qubits, for each measurement outcome."""
        from lambdaq.driver import runs

        with self._running(entry, args) as linked:
            return runs.branches(linked, self._watcher)

    def evaluate(self, entry: str = "main", *, args: Arguments = ()) -> Any:
        """The value of an expression that neither measures nor holds qubits, as Python data."""
        from lambdaq.driver.evaluation import evaluate

        with self._running(entry, args) as linked:
            return evaluate(linked, self._watcher)

    def matrix(
        self, entry: str = "main", *, args: Arguments = (), qubits: int | None = None
    ) -> list[list[complex]]:
        """The rows of the matrix of a function that does not measure.

        `qubits` is the size of the register, for a function that takes a list.
        """
        from lambdaq.driver import runs

        with self._running(entry, args, unitary=True) as linked:
            return runs.matrix(linked, _width(qubits))

    @property
    def tests(self) -> list[str]:
        """The names of the file's tests: its definitions of type `Bit` that start with `test`."""
        return test_names(self._module)

    def test(self, name: str) -> TestResult:
        """Runs one of `tests`. An error in the file or the run is its failure, and not raised."""
        if not is_test(self._module, name):
            raise ValueError(f"there is no test {name!r}")
        from lambdaq.driver.verdicts import verdict

        place = self._module.outline.definitions[name].name_location
        result = partial(
            TestResult, place.source.name, place.source.position(place.start)[0] + 1, name
        )
        try:
            self._require_no_errors()
            with (
                launched(self._module, name) as plain,
                launched(self._module, name, keeps_evidence=True) as linked,
            ):
                return result(*verdict(linked, self._watcher, plain))
        except LambdaQError as failure:
            return result(False, str(failure), failure.diagnostics)

    def qasm(
        self,
        entry: str = "main",
        *,
        args: Arguments = (),
        version: int = 3,
        reader: str | None = None,
        qubits: int | None = None,
        optimise: bool = False,
        coupling: str | os.PathLike[str] | None = None,
        basis: str | Sequence[str] | None = None,
        reuse: bool | None = None,
    ) -> str:
        """The circuit as OpenQASM 3 or 2.

        `reader` is `cirq` or `braket`, for the form of version 3 that it takes. `coupling` is a
        device file, `line:N`, `ring:N` or `grid:RxC`. `basis` names the gates to use, as a list or
        with commas. With `reuse`, measured and discarded qubits are reset and used again, as by
        default they are in a circuit that branches. Raises ValueError if the options are wrong or
        cannot serve.
        """
        if version not in (2, 3):
            raise ValueError(f"the OpenQASM version must be 2 or 3, not {version!r}")
        from lambdaq.circuit.export.qasm2 import to_qasm2
        from lambdaq.circuit.export.qasm3 import to_qasm3
        from lambdaq.devices.readers import writer_for
        from lambdaq.devices.target import Target

        target = Target.of(optimise, coupling, basis)._replace(version=version)
        write = None if reader is None else writer_for(reader, target)
        with self._exporting(entry, args, qubits, target, reuse) as (circuit, inputs, _):
            if write:
                return write(circuit, inputs)
            if version == 3:
                return to_qasm3(circuit, inputs)
            return to_qasm2(circuit)

    def qir(
        self,
        entry: str = "main",
        *,
        args: Arguments = (),
        qubits: int | None = None,
        optimise: bool = False,
        reuse: bool | None = None,
    ) -> str:
        """The circuit as QIR's text: in the base profile, or the adaptive one if it branches.

        With `reuse`, a reset also takes the adaptive one.
        Raises ValueError without the extra `qir`.
        """
        from lambdaq.devices.qir import to_qir
        from lambdaq.devices.target import Target

        with self._exporting(entry, args, qubits, Target(optimise), reuse) as (circuit, _, _):
            return to_qir(circuit, keeps_resets=bool(reuse))

    def to_qiskit(
        self,
        entry: str = "main",
        *,
        args: Arguments = (),
        qubits: int | None = None,
        optimise: bool = False,
        coupling: str | os.PathLike[str] | None = None,
        basis: str | Sequence[str] | None = None,
        reuse: bool | None = None,
    ) -> Any:
        """The circuit as a Qiskit `QuantumCircuit`. The options are those of `qasm`."""
        from lambdaq.circuit.export.to_qiskit import to_qiskit
        from lambdaq.devices.target import Target

        target = Target.of(optimise, coupling, basis)
        with self._exporting(entry, args, qubits, target, reuse) as (circuit, _, _):
            return to_qiskit(circuit)

    def draw(
        self,
        entry: str = "main",
        *,
        args: Arguments = (),
        qubits: int | None = None,
        optimise: bool = False,
        coupling: str | os.PathLike[str] | None = None,
        basis: str | Sequence[str] | None = None,
        reuse: bool | None = None,
        depth: int = 0,
        boxes: Collection[str] = (),
    ) -> "Drawing":
        """The circuit to look at, with calls as boxes. The other options are those of `qasm`.

        `depth` opens so many levels of boxes, and `boxes` those with these labels. A circuit that
        is optimised or fitted to a device has none.
        """
        from lambdaq.circuit.drawing.drawing import Drawing
        from lambdaq.devices.target import Target
        from lambdaq.driver import subcircuits

        depth, shows_heap = _whole("depth", depth, 0), self._module.notation.counts_heap
        if isinstance(boxes, str):
            raise ValueError(f"`boxes` is a list of labels, like [{boxes!r}]")
        if (target := Target.of(optimise, coupling, basis)) != Target():
            with self._exporting(entry, args, qubits, target, reuse) as exported:
                return Drawing(*exported, shows_heap)
        with self._running(entry, args) as linked:
            machine = subcircuits.boxing_machine(linked, lambda: self._watcher.progress(0))
            return subcircuits.drawing(
                machine, linked, _width(qubits), depth, boxes, shows_heap, reuse
            )

    def cost(
        self,
        entry: str = "main",
        *,
        args: Arguments = (),
        qubits: int | None = None,
        reuse: bool | None = None,
    ) -> Cost:
        """The qubits and the costly gates of the circuit, which is neither written out nor run."""
        from lambdaq.driver import subcircuits

        with self._running(entry, args) as linked:
            machine = subcircuits.boxing_machine(linked, lambda: self._watcher.progress(0))
            return subcircuits.cost(machine, linked, _width(qubits), reuse)

    def _sample(
        self, entry: str, args: Arguments, settings: Settings, shots: int, seed: int | None
    ) -> Counts:
        from lambdaq.driver import runs

        with self._running(entry, args) as linked:
            return runs.sample(linked, shots, seed, self._watcher, settings)

    def _run_on_backend(
        self,
        given: object,
        entry: str,
        args: Arguments,
        shots: int,
        seed: int | None,
        optimise: bool,
        reuse: bool | None,
    ) -> Counts:
        from lambdaq.devices import backends
        from lambdaq.driver.runs import sample_elsewhere

        to = backends.destination_of(given)
        reuse = to.reuse(reuse)
        read = partial(backends.sample, to=to, shots=shots, seed=seed, optimise=optimise)
        with self._running(entry, args) as linked:
            return sample_elsewhere(linked, read, self._watcher, backends.warn_of_noise, reuse)

    def _run_on_cluster(
        self,
        address: str,
        entry: str,
        args: Arguments,
        shots: int,
        seed: int | None,
        settings: Settings,
    ) -> Counts:
        from lambdaq.devices import cluster

        with self._running(entry, args) as linked:
            linked.require_value()
        sampler = partial(_sample_on_worker, entry, linked.args, settings)
        return cluster.sample(address, self._module, sampler, shots, seed, self._watcher)

    @contextmanager
    def _exporting(
        self, entry: str, args: Arguments, qubits: int | None, target: "Target", reuse: bool | None
    ) -> Iterator[tuple["Circuit", int, int]]:
        """The circuit, and how many qubits the entry takes and gives."""
        from lambdaq.driver.export import build

        with self._running(entry, args) as linked:
            built = build(
                linked, _width(qubits), lambda: self._watcher.progress(0), loops=target.version != 2
            )
            circuit = target.fitted(built.placed(reuse), in_place=bool(arrows(linked.type)))
            yield circuit, len(built.input_wires), built.qubits_out

    def _running(
        self, entry: str, args: Arguments, *, unitary: bool = False
    ) -> AbstractContextManager["Entry"]:
        if not isinstance(entry, str):
            raise ValueError(f'an entry is the text of an expression, like "main", not {entry!r}')
        self._require_no_errors()
        return self._launcher.launched(entry, args, unitary=unitary)

    def _require_no_errors(self) -> None:
        if not self._whole_file:
            return
        if errors := errors_in(together(diagnose(self._module), self._value_diagnostics)):
            raise LambdaQError(errors)


def _whole(name: str, given: object, least: int, most: int | None = None) -> int:
    if isinstance(given, Integral) and least <= int(given) <= (most or int(given)):
        return int(given)
    bounds = f"from {least} to {most:,}" if most else f"of at least {least}"
    raise ValueError(f"`{name}` must be a whole number {bounds}, not {given!r}")


def _width(qubits: int | None) -> int | None:
    return None if qubits is None else _whole("qubits", qubits, 0)


def _sample_on_worker(
    entry: str,
    args: Arguments,
    settings: Settings,
    module: Module,
    shots: int,
    seed: int,
    watcher: Watcher,
) -> Counts:
    """The sender has checked the whole file."""
    program = Program(module, whole_file=False, watcher=watcher)
    return program._sample(entry, args, settings, shots, seed)
