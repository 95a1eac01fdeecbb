"""What a definition's circuit costs, in the few words of a lens. Counting it needs a worker."""

import time
from decimal import Context, Decimal
from hashlib import sha256

from lambdaq.base.diagnostics import LambdaQError, counted
from lambdaq.base.scc import components
from lambdaq.checker.types.symbols import Symbol
from lambdaq.circuit.virtual import leaves
from lambdaq.driver import subcircuits
from lambdaq.driver.launch import launched
from lambdaq.driver.widths import has_fixed_width, parameter_shapes
from lambdaq.evaluator.backends.circuit_builder import CircuitBuilder
from lambdaq.evaluator.boxing.machine import BoxingMachine
from lambdaq.quantum.operations import Apply
from lambdaq.reports.results import Cost
from lambdaq.workspace.module import Module
from lambdaq.workspace.reachability import is_broken, mentions

MAX_SECONDS = 5
_MAX_IN_FULL = 9_999
_THREE_DIGITS = Context(prec=3)
# A T for 10^12 would be read as the gate.
_PREFIXES = {1: "k", 2: "M", 3: "G"}


class _OutOfTimeError(Exception):
    pass


def cost_label(module: Module, name: str, width: int, seconds: float = MAX_SECONDS) -> str:
    """Such as `65 qubits · 830G Toffoli · 0 T`. `width` is for the registers that it leaves open.

    It is empty if the definition has no gate, fails, or takes more than that much processor time.
    """
    deadline = time.thread_time() + seconds

    def watch() -> None:
        if time.thread_time() > deadline:
            raise _OutOfTimeError

    try:
        with launched(module, name) as entry:
            is_open = not has_fixed_width(parameter_shapes(entry.type, entry.sizes))
            machine = BoxingMachine(CircuitBuilder(), entry.site, watch)
            cost = subcircuits.cost(machine, entry, width if is_open else None)
            assert isinstance(machine.backend, CircuitBuilder)
            if Apply not in map(type, leaves(machine.backend.circuit)):
                return ""
    except (_OutOfTimeError, LambdaQError):
        return ""
    return f"at width {width:,}: " * is_open + _summary(cost)


def _summary(cost: Cost) -> str:
    parts = [counted(cost.qubits, "qubit"), f"{brief(cost.toffoli)} Toffoli", f"{brief(cost.t)} T"]
    # Without these, a Fourier transform would seem to be free.
    if cost.rotations:
        parts.append(f"{brief(cost.rotations)} rotation{'s' * (cost.rotations > 1)}")
    return " · ".join(parts)


def brief(count: int) -> str:
    """A large one to three digits, as in `12.3k`, `830G` and `1.5e15`."""
    if count <= _MAX_IN_FULL:
        return f"{count:,}"
    rounded: Decimal = _THREE_DIGITS.normalize(count)
    if prefix := _PREFIXES.get(thousands := rounded.adjusted() // 3):
        return f"{rounded.scaleb(-3 * thousands):f}{prefix}"
    return f"{rounded:e}".replace("+", "")


class Fingerprints:
    """For each definition, a digest of all that it reaches. While that holds, so does its cost."""

    def __init__(self, module: Module) -> None:
        self._module = module
        self._is_broken = is_broken(module)
        self._digests: dict[Symbol, str] = {}
        files = sorted(module.reachable.items())
        # No definition lists the types that it depends on.
        self._types = _digest(
            [
                (key, file.notation.name, [at.parsed.text.rstrip() for at in shared])
                for key, file in files
                for shared in [[*file.outline.imports, *file.outline.types.values()]]
            ]
        )

    def of(self, name: str) -> str:
        symbol = Symbol(self._module.key, name)
        if name not in self._module.outline.definitions or self._is_broken(symbol):
            return ""
        for group in components([symbol], self._mentions_without_digest):
            digest = _digest([self._types, *map(self._own_part, sorted(group))])
            self._digests.update(dict.fromkeys(group, digest))
        return self._digests[symbol]

    def _mentions_without_digest(self, symbol: Symbol) -> list[Symbol]:
        return [other for other in mentions(self._module, symbol) if other not in self._digests]

    def _own_part(self, symbol: Symbol) -> object:
        outline = self._module.owner(symbol).outline
        own = outline.signatures.get(symbol.name), outline.definitions.get(symbol.name)
        others = [(other, self._digests.get(other)) for other in mentions(self._module, symbol)]
        return symbol, [at.parsed.text.rstrip() for at in own if at], others


def _digest(parts: object) -> str:
    return sha256(ascii(parts).encode()).hexdigest()
