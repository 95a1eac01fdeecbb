"""A file's `data` and `type` declarations, which are checked together since they may recur."""

from collections.abc import Callable, Mapping, Sequence

from lambdaq.checker.elaboration import Field, record_only
from lambdaq.checker.environment import Global, Missing, TypeMeaning
from lambdaq.checker.lattice import NO_REASON, Flag
from lambdaq.checker.problems import BadType, DuplicateName
from lambdaq.checker.schemes import Scheme, generalise
from lambdaq.checker.symbols import Symbol
from lambdaq.checker.type_names import TypeReader
from lambdaq.checker.types import Con, Fun, Type, TypeConstructor, Var, holdings, parts, tuple_of
from lambdaq.checker.unification import flow_holdings
from lambdaq.checker.written import Alias, Written
from lambdaq.syntax import tree

_EXCUSED = Missing(excused=True)


class TypeTable:
    """The types and constructors of one file. `readers` has each declaration's problems."""

    def __init__(
        self,
        module: str,
        declarations: Mapping[str, tree.Data | tree.Alias | None],
        look_outside: Callable[[str], TypeMeaning | Missing],
    ) -> None:
        """A declaration is None if it is broken."""
        self.types: dict[str, TypeMeaning | Missing] = {}
        self.constructors: dict[str, Global] = {}
        self.readers: dict[str, TypeReader] = {}
        self._module = module
        self._declarations = declarations
        self._look_outside = look_outside
        data = [d for d in declarations.values() if isinstance(d, tree.Data)]
        constructors = [self._declare(declaration) for declaration in data]
        for name in declarations:
            self._look_up(name)
        fields = [self._read_fields(declaration) for declaration in data]
        # What a type holds may depend on itself, so start from nothing and grow.
        while any(list(map(self._define, constructors, data, fields))):
            pass
        self._mark_the_broken()

    def _mark_the_broken(self) -> None:
        """A type is broken if its declaration has an error, or names a type that is broken."""
        unmarked = dict(self.readers)
        while names := [name for name, reader in unmarked.items() if reader.met_the_broken()]:
            for name in names:
                del unmarked[name]
                if not isinstance(meaning := self.types[name], Missing):
                    meaning.broken = True

    def _declare(self, declaration: tree.Data) -> TypeConstructor:
        name = declaration.name.text
        arity = len(declaration.parameters)
        constructor = TypeConstructor(Symbol(self._module, name), arity, built_in=False)
        for variant in declaration.variants:
            constructor.variants.setdefault(variant.name.text, len(variant.fields))
        self.types[name] = constructor
        return constructor

    def _look_up(self, name: str) -> TypeMeaning | Missing:
        if name in self.types:
            return self.types[name]
        if name not in self._declarations:
            return self._look_outside(name)
        declaration = self._declarations[name]
        if not isinstance(declaration, tree.Alias):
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

    def _reader(self, declaration: tree.Data | tree.Alias) -> TypeReader:
        seen: dict[str, tree.Identifier] = {}
        reader = self.readers[declaration.name.text] = TypeReader(self._look_up, seen)
        for parameter in declaration.parameters:
            if (first := seen.setdefault(parameter.text, parameter)) is not parameter:
                reader.problems.append(DuplicateName(parameter.span, parameter.text, first.span))
        return reader

    def _read_fields(self, declaration: tree.Data) -> list[list[Written]]:
        reader = self._reader(declaration)
        return [
            [reader.read(field) for field in variant.fields] for variant in declaration.variants
        ]

    def _define(
        self, data: TypeConstructor, declaration: tree.Data, variants: Sequence[Sequence[Written]]
    ) -> bool:
        """Gives the constructors their types. True if that shows more of what the type holds."""
        before = (data.holds_qubit, data.held, data.has_functions)
        # The first of two constructors with one name is the one that counts.
        for variant, written in reversed(list(zip(declaration.variants, variants, strict=True))):
            parameters = [Var(1) for _ in declaration.parameters]
            names = [parameter.text for parameter in declaration.parameters]
            elaborator = Field(1, record_only, dict(zip(names, parameters, strict=True)))
            fields = [elaborator.type(field) for field in written]
            _note_contents(data, parameters, fields)
            symbol = Symbol(self._module, variant.name.text)
            rival = self.constructors.get(symbol.name)
            if rival is None or rival.data is data:
                scheme = _constructor_scheme(fields, Con(data, parameters))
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


def _constructor_scheme(fields: list[Type], result: Type) -> Scheme:
    for count in reversed(range(len(fields))):
        holds = Flag(1)
        flow_holdings(tuple_of(fields[:count]), holds, NO_REASON)
        result = Fun(fields[count], result, holds, Flag(1))
    return generalise(result, 0)
