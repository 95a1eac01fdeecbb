"""The unit of checking: definitions that mention one another, with their signatures."""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias
from weakref import WeakKeyDictionary

from lambdaq.checker.definitions import Member, check_group, signature_scheme
from lambdaq.checker.environment import Environment, Global
from lambdaq.checker.names import Names
from lambdaq.checker.primitives import primitive_scheme
from lambdaq.checker.symbols import PRELUDE, Symbol
from lambdaq.checker.type_names import TypeReader
from lambdaq.checker.typed import Checked
from lambdaq.checker.written import WrittenSignature
from lambdaq.diagnostics import Problem
from lambdaq.syntax import tree
from lambdaq.syntax.parser import Parsed
from lambdaq.workspace.memo import Questions


class Texts(NamedTuple):
    """All that a file says about one name."""

    name: str
    definition: Parsed | None
    signature: Parsed | None


GroupKey: TypeAlias = frozenset[Texts]


class Result(NamedTuple):
    """The signature's problems and targets are counted from the signature's own start."""

    meaning: Global
    checked: Checked
    signature_problems: Sequence[Problem]
    signature_targets: dict[tree.Identifier, Symbol]
    # It uses a name or type whose error is reported elsewhere, so it is unfit to run.
    relies_on_the_broken: bool


_names: WeakKeyDictionary[Parsed, Names] = WeakKeyDictionary()


def names_in(parsed: Parsed) -> Names | None:
    names = _names.get(parsed)
    if names is None and isinstance(parsed.declaration, tree.Definition):
        names = _names[parsed] = Names(parsed.declaration.value)
    return names


class Group:
    def __init__(self, module: str, key: GroupKey, environment: Environment) -> None:
        self.questions = Questions(environment)
        readers = {texts.name: TypeReader(self.questions.type) for texts in key}
        checked: dict[Symbol, Checked] = {}
        members = []
        # By name, so that the result does not depend on where in the group checking was asked for.
        for name, definition, declared in sorted(key, key=lambda texts: texts.name):
            symbol = Symbol(module, name)
            signature = _signature(declared, readers[name])
            names = definition and names_in(definition)
            if definition and names and isinstance(definition.declaration, tree.Definition):
                repaired = definition.problem is not None
                members.append(Member(symbol, definition.declaration, names, signature, repaired))
            elif module == PRELUDE and signature:
                checked[symbol] = Checked(primitive_scheme(name, signature))
            else:
                checked[symbol] = Checked(signature_scheme(signature))
        checked |= check_group(members, self.questions)
        self.questions.close()
        self.results = {
            symbol.name: Result(
                Global(symbol, result.scheme),
                result,
                readers[symbol.name].problems,
                readers[symbol.name].targets,
                self.questions.met_the_broken(),
            )
            for symbol, result in checked.items()
        }


def _signature(parsed: Parsed | None, reader: TypeReader) -> WrittenSignature | None:
    if parsed and not parsed.problem and isinstance(parsed.declaration, tree.Signature):
        return reader.read_signature(parsed.declaration)
    return None
