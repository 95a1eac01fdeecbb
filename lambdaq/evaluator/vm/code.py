"""Compiled functions: linked instructions over a flat frame, and what is known about them.

A frame is a list: the context of its call, the running closure, its arguments, a slot for
each constant and intermediate value, and last, counted from the end, what the closure captured.
"""

from collections.abc import Callable, Sequence
from enum import Enum, auto
from typing import Any, NamedTuple, Protocol, TypeAlias

from lambdaq.base.source import Location
from lambdaq.evaluator.vm.calls import CallingContext

CONTEXT, SELF, FIRST_ARGUMENT = 0, 1, 2

Frame: TypeAlias = list[Any]
# A function as Python. It takes the machine, the context, the closure and the arguments, and
# gives a value or a TailCall.
Translation: TypeAlias = Callable[[Any, CallingContext, Any, Sequence[Any]], Any]
# A call that is left to the caller: [function, arguments, context]. No value is a Python list.
TailCall = list
# What Python takes for the file of every translation.
TRANSLATION_FILE = "<lambdaQ>"


class Region(Protocol):
    """A stretch of a function, for deciding whether it can wait until after the circuit."""

    @property
    def touches_qubits(self) -> bool: ...

    @property
    def slots(self) -> Sequence[int]: ...


class Effect(Protocol):
    """What the types say of a stretch of code. The values in some slots say the rest."""

    @property
    def touches_qubits(self) -> bool: ...

    @property
    def called_slots(self) -> Sequence[int]: ...

    @property
    def passed_slots(self) -> Sequence[int]: ...


class Instruction:
    """One step of a function, which leaves its value in `slot`.

    With no `next` it ends its block, and that value is returned.
    """

    next: "Instruction | None"
    slot: int
    # None in the prelude, where errors are reported at the user's call.
    site: Location | None

    def step(self, machine: Any, frame: Frame) -> "Instruction | None":
        """Does its work, and gives the instruction to go on with."""
        raise NotImplementedError


class Variable(NamedTuple):
    """A local variable, for a debugger: where it is bound, and the slot that holds it."""

    name: str
    location: Location | None
    slot: int


class Form(Enum):
    """How a function is written."""

    DEFINITION = auto()
    LOCAL_FUNCTION = auto()
    LAMBDA = auto()


class Code:
    """The body of a function. `location` is None in the prelude."""

    __slots__ = (
        *("arity", "effect", "entry", "location", "name", "never_returns", "region", "template"),
        *("form", "translation", "variables"),
    )

    entry: Instruction
    region: Region
    effect: Effect

    def __init__(self, name: str, arity: int, form: Form = Form.LAMBDA) -> None:
        self.name = name
        self.form = form
        self.arity = arity
        self.location: Location | None = None
        self.variables: Sequence[Variable] = ()
        # The part of a new frame that follows the arguments: constants, and None for the rest.
        self.template: list[Any] = []
        # None if the function is too large to be worth translating.
        self.translation: Translation | None = None
        # Given a closure of it and arguments, whether that call is sure never to return. Unless
        # the last argument is true, it must also be sure never to fail.
        self.never_returns: Callable[[Any, Sequence[Any], bool], bool] = lambda *_: False

    def constant(self, slot: int) -> Any:
        """The value that the slot holds in every frame, or None."""
        index = slot - FIRST_ARGUMENT - self.arity
        return self.template[index] if index >= 0 else None

    def callee(self, slot: int, arguments: int) -> "Code | None":
        """The code that a call of the slot's value is sure to run, on just that many arguments."""
        code = self if slot == SELF else getattr(self.constant(slot), "code", None)
        return code if code and code.arity == arguments else None
