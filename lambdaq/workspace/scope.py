"""What the names in a file mean: its own declarations first, then its imports, then the prelude.

A qualified name, `S.name`, is looked for only in the file that is imported `as S`.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Generic, NamedTuple, Protocol, TypeVar

from lambdaq.base.spelling import closest
from lambdaq.checker.resolve.environment import Global, Missing, TypeMeaning
from lambdaq.checker.types.symbols import Symbol
from lambdaq.checker.types.terms import BASE_TYPES
from lambdaq.checker.types.written import UNITARY
from lambdaq.syntax.ast import qualified, qualifier_of, unqualified

_Meaning = TypeVar("_Meaning", Global, TypeMeaning)

_BUILT_IN_TYPES: dict[str, TypeMeaning] = {
    **{base.constructor.name: base.constructor for base in BASE_TYPES},
    "Unitary": UNITARY,
}
_EXCUSED = Missing(excused=True)


class Declarer(Protocol):
    """A file, as those who import it see it."""

    key: str

    @property
    def name(self) -> str: ...

    def own_value(self, name: str) -> Global | Missing | None: ...

    def own_type(self, name: str) -> TypeMeaning | Missing | None: ...

    def own_value_names(self) -> Iterable[str]: ...

    def own_type_names(self) -> Iterable[str]: ...


class Opened(NamedTuple):
    """An import. `file` is None if it failed, and `names` is None if it brings in everything."""

    file: Declarer | None
    names: frozenset[str] | None = None
    qualifier: str = ""

    def admits(self, name: str) -> bool:
        return qualifier_of(name) == self.qualifier and (self.names is None or name in self.names)


class Surroundings:
    """What a file does not itself declare. Each layer of imports hides the layers after it."""

    def __init__(self, layers: Sequence[Sequence[Opened]]) -> None:
        self.layers: list[Sequence[Opened]] = []
        # The file that each qualifier stands for. None if its import has an error of its own.
        self.qualifiers: dict[str, Declarer | None] = {}
        for layer in layers:
            self.layers.append([o for o in layer if o.qualifier not in self.qualifiers])
            for file, _, qualifier in self.layers[-1]:
                if qualifier and self.qualifiers.setdefault(qualifier, file) is not file:
                    self.qualifiers[qualifier] = None
        self.values: Namespace[Global] = Namespace(
            self, lambda file, name: file.own_value(name), lambda file: file.own_value_names(), {}
        )
        self.types: Namespace[TypeMeaning] = Namespace(
            self,
            lambda file, name: file.own_type(name),
            lambda file: file.own_type_names(),
            _BUILT_IN_TYPES,
        )

    def qualified_names(self, symbol: Symbol) -> list[str]:
        """One for each qualifier that stands for the file which declares it."""
        files = self.qualifiers.items()
        return [
            qualified(q, symbol.name) for q, file in files if file and file.key == symbol.module
        ]


class Namespace(Generic[_Meaning]):
    """The values, or the types, of a file's surroundings."""

    def __init__(
        self,
        surroundings: Surroundings,
        declared: Callable[[Declarer, str], _Meaning | Missing | None],
        declared_names: Callable[[Declarer], Iterable[str]],
        built_in: dict[str, _Meaning],
    ) -> None:
        self._layers = surroundings.layers
        self._qualifiers = surroundings.qualifiers
        self._declared: Callable[[Declarer, str], _Meaning | Missing | None] = declared
        self._declared_names = declared_names
        self._built_in: dict[str, _Meaning] = built_in

    def get(self, name: str) -> _Meaning | Missing | None:
        if (qualifier := qualifier_of(name)) in self._qualifiers:
            file = self._qualifiers[qualifier]
            return self._declared(file, unqualified(name)) if file else _EXCUSED
        for layer in self._layers:
            files = [opened.file for opened in layer if opened.file and opened.admits(name)]
            found = {file: meaning for file in files if (meaning := self._declared(file, name))}
            if len(found) > 1:
                return Missing(rival_files=tuple(file.name for file in found))
            if found:
                return next(iter(found.values()))
        return self._built_in.get(name) or self._excuse(name)

    def names(self) -> Iterator[str]:
        """Each as it is written here."""
        yield from self._built_in
        for opened in self._imports():
            if opened.file and not opened.qualifier:
                declared = self._declared_names(opened.file)
                yield from declared if opened.names is None else filter(opened.admits, declared)
        for qualifier, file in self._qualifiers.items():
            if file:
                yield from (qualified(qualifier, name) for name in self._declared_names(file))

    def why_missing(self, name: str, own_names: Iterable[str]) -> Missing:
        """For a name that has no meaning here, in a file that declares `own_names`."""
        qualifier, bare = qualifier_of(name), unqualified(name)
        names = {*own_names, *self.names()}
        elsewhere = next((q for q in self._qualifiers if qualified(q, bare) in names), "")
        if file := self._qualifiers.get(qualifier):
            near = closest(bare, self._declared_names(file))
            suggestion = qualified(qualifier, near) if near else qualified(elsewhere, bare)
            return Missing(suggestion if suggestion in names else None, file=file.name)
        if file := self._qualifiers.get(elsewhere):
            return Missing(qualified(elsewhere, bare), file="" if qualifier else file.name)
        if qualifier:
            return Missing(bare if bare in names else None, qualifier_is_a_name=qualifier in names)
        if not self._qualifiers:
            return Missing(closest(name, names))
        # Of two with one spelling, the name without a qualifier is kept.
        spellings = {unqualified(n): n for n in sorted(names, key=qualifier_of, reverse=True)}
        return Missing(spellings.get(closest(name, spellings) or ""))

    def _imports(self) -> Iterator[Opened]:
        return (opened for layer in self._layers for opened in layer)

    def _excuse(self, name: str) -> Missing | None:
        """A failed import has an error of its own, and so has a name that one lists in vain.

        One with a syntax error may have been meant to have any qualifier.
        """
        for opened in self._imports():
            if opened.file is None and (opened.admits(name) or opened == Opened(None)):
                return _EXCUSED
        return None
