"""The expressions in the body of an OpenQASM 2 gate, which are also OpenQASM 3 but for `^`."""

import re
from collections.abc import Sequence
from typing import Any

from openqasm3 import ast
from qiskit.circuit import Parameter
from qiskit_qasm3_import import types
from qiskit_qasm3_import.data import Scope, Symbol
from qiskit_qasm3_import.exceptions import ConversionError
from qiskit_qasm3_import.state import State

from lambdaq.conversion.errors import TooLargeError, UnconvertibleError
from lambdaq.conversion.qasm3_syntax import ParseError, parse
from lambdaq.conversion.qasm3_values import FUNCTION_NAMES, Values

_NAME = re.compile(r"(?<![\w.])[A-Za-z_]\w*")
# A plus sign that adds nothing, and is not in an exponent.
_UNARY_PLUS = re.compile(r"(?<=[-+*/^(,])[\s+]*\+")


def arguments_in(body: str, parameters: Sequence[Parameter]) -> list[list[Any]]:
    """Those of each statement of a body that Qiskit has accepted. Raises UnconvertibleError."""
    state = State()
    for parameter in parameters:
        symbol = Symbol(f"_{parameter.name}", parameter, types.Float(), Scope.GLOBAL)
        state.symbol_table.insert(symbol)
    kept = {"pi", *FUNCTION_NAMES} - {parameter.name for parameter in parameters}
    # With an underscore, no name is one of OpenQASM 3's many keywords.
    text = _NAME.sub(lambda name: name[0] if name[0] in kept else f"_{name[0]}", body)
    values = Values(state, has_integers=False)
    try:
        gates = parse(_UNARY_PLUS.sub("", text).replace("^", "**"))
        return [
            [values.resolve(argument)[0] for argument in gate.arguments]
            if isinstance(gate, ast.QuantumGate)
            else []
            for gate in gates
        ]
    except (ParseError, ConversionError, TypeError):
        # The last is for a parameter that meets a number which is not finite.
        raise UnconvertibleError("an expression in this gate's body cannot be converted") from None
    except RecursionError:
        raise TooLargeError("an expression in this gate's body nests too deeply") from None
