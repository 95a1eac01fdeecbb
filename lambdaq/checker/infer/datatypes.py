"""A file's `data` and `type` declarations, which are checked together since they may recur."""

from collections.abc import Callable, Mapping, Sequence

from lambdaq.base.scc import components
from lambdaq.checker.errors.general import BadType, DuplicateName, type_too_large
from lambdaq.checker.infer.elaboration import Field, record_only
from lambdaq.checker.resolve.environment import Global, Missing, TypeMeaning
from lambdaq.checker.resolve.type_names import TypeReader
from lambdaq.checker.types.lattice import NO_REASON, Flag
from lambdaq.checker.types.schemes import Scheme, anything, generalise
from lambdaq.checker.types.symbols import Symbol
from lambdaq.checker.types.terms import (
    Con,
    Fun,
    Type,
    TypeConstructor,
    TypeTooLargeError,
    Var,
    holdings,
    parts,
    require_few_parameters,
    tuple_of,
)
from lambdaq.checker.types.unification import flow_holdings
from lambdaq.checker.types.written import Alias, DataType, Written
from lambdaq.syntax import ast

_EXCUSED = Missing(excused=True)


class TypeTable:
    """The types and constructors of one file. `readers` has each declaration's problems."""

    def __init__(
        self,
        module: str,
        declarations: Mapping[str, ast.Data | ast.Alias | None],
        look_outside: Callable[[str], TypeMeaning | Missing],
    ) -> None:
        """A declaration is None if it is broken."""
        self.types: dict[str, TypeMeaning | Missing] = {}
        self.constructors: dict[str, Global] = {}
        self.readers: dict[str, TypeReader] = {}
        self._module = module
        self._declarations = declarations
        self._look_outside = look_outside
        # The first of two constructors with one name is the one that counts.
        self._variants: dict[str, ast.Variant] = {}
        data = {name: d for name, d in declarations.items() if isinstance(d, ast.Data)}
        constructors = {name: self._declare(declaration) for name, declaration in data.items()}
        for name in declarations:
            self._look_up(name)
        fields = {name: self._read_fields(declaration) for name, declaration in data.items()}
        for cycle in components(list(data), self._mentioned_by):
            members = [(constructors[n], data[n], fields[n]) for n in cycle if n in data]
            # What a type holds may depend on itself, so start from nothing and grow.
            while sum(self._define(*member) for member in members):
                pass
        self._mark_the_broken()

    def _mentioned_by(self, name: str) -> list[str]:
        targets = self.readers[name].targets.values()
        return [
            target.name
            for target in targets
            if target.module == self._module and target.name in self.readers
        ]

    def _mark_the_broken(self) -> None:
        """A type is broken if its declaration has an error, or names a type that is broken."""
        unmarked = dict(self.readers)
        while names := [name for name, reader in unmarked.items() if reader.met_the_broken()]:
            for name in names:
                del unmarked[name]
                if not isinstance(meaning := self.types[name], Missing):
                    meaning.broken = True

    def _declare(self, declaration: ast.Data) -> DataType:
        name = declaration.name.text
        constructor = DataType(Symbol(self._module, name), [p.text for p in declaration.parameters])
        for variant in declaration.variants:
            constructor.variants.setdefault(variant.name.text, len(variant.fields))
            self._variants.setdefault(variant.name.text, variant)
        self.types[name] = constructor
        return constructor

    def _look_up(self, name: str) -> TypeMeaning | Missing:
        if name in self.types:
            return self.types[name]
        if name not in self._declarations:
            return self._look_outside(name)
        declaration = self._declarations[name]
        if not isinstance(declaration, ast.Alias):
            self.types[name] = _EXCUSED
        elif name in self.readers:
            message = f"the alias `{name}` is defined in terms of itself"
            advice = "a recursive type needs a `data` declaration"
            self.readers[name].problems.append(BadType(declaration.name.span, message, advice))
            self.types[name] = _EXCUSED
        else:
            body = self._reader(declaration).read(declaration.type)
            parameters = [parameter.text for parameter in declaration.parameters]
            self.types[name] = Alias(Symbol(self._module, name), parameters, body)
        return self.types[name]

    def _reader(self, declaration: ast.Data | ast.Alias) -> TypeReader:
        seen: dict[str, ast.Identifier] = {}
        reader = self.readers[declaration.name.text] = TypeReader(self._look_up, seen)
        for parameter in declaration.parameters:
            if (first := seen.setdefault(parameter.text, parameter)) is not parameter:
                reader.problems.append(DuplicateName(parameter.span, parameter.text, first.span))
        return reader

    def _read_fields(self, declaration: ast.Data) -> list[list[Written]]:
        reader = self._reader(declaration)
        return [
            [reader.read(field) for field in variant.fields] for variant in declaration.variants
        ]

    def _define(
        self, data: DataType, declaration: ast.Data, variants: Sequence[Sequence[Written]]
    ) -> bool:
        """Gives the constructors their types. True if that shows more of what the type holds."""
        before = (data.holds_qubit, data.held, data.has_functions)
        for variant, written in zip(declaration.variants, variants, strict=True):
            try:
                scheme = _constructor_scheme(data, declaration, written)
                data.fields.setdefault(variant.name.text, written)
            except TypeTooLargeError:
                scheme = anything()
                if not (problems := self.readers[declaration.name.text].problems):
                    problems.append(type_too_large(variant.name.span))
            symbol = Symbol(self._module, variant.name.text)
            if self._variants[symbol.name] is variant:
                self.constructors[symbol.name] = Global(symbol, scheme, data)
        return before != (data.holds_qubit, data.held, data.has_functions)


def _note_contents(data: TypeConstructor, parameters: Sequence[Var], fields: list[Type]) -> None:
    qubit, flags = holdings(tuple_of(fields))
    data.holds_qubit |= qubit or any(flag.value for flag in flags)
    held = {index for index, parameter in enumerate(parameters) if parameter.holds() in flags}
    data.held = tuple(sorted(held.union(data.held)))
    data.has_functions |= any(
        isinstance(part, Fun) or (isinstance(part, Con) and part.constructor.has_functions)
        for part in parts(tuple_of(fields))
    )


def _constructor_scheme(
    data: TypeConstructor, declaration: ast.Data, written: Sequence[Written]
) -> Scheme:
    """Also notes in `data` what these fields hold."""
    require_few_parameters(len(written))
    parameters = {parameter.text: Var(1) for parameter in declaration.parameters}
    variables = [parameters[parameter.text] for parameter in declaration.parameters]
    elaborator = Field(1, record_only, parameters)
    fields = [elaborator.type(field) for field in written]
    _note_contents(data, variables, fields)
    result: Type = Con(data, variables)
    for count in reversed(range(len(fields))):
        holds = Flag(1)
        flow_holdings(tuple_of(fields[:count]), holds, NO_REASON)
        result = Fun(fields[count], result, holds, Flag(1))
    return generalise(result, 0)
