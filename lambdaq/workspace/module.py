"""One version of one file, with its imports. It checks a definition when first asked about it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import filterfalse
from typing import NamedTuple

from lambdaq.base.diagnostics import Diagnostic, Problem
from lambdaq.base.recursion import deep_recursion
from lambdaq.base.scc import components
from lambdaq.base.source import Location, Source, Span
from lambdaq.checker.infer.datatypes import TypeTable
from lambdaq.checker.resolve.environment import IN_PATTERN, Global, Missing, TypeMeaning
from lambdaq.checker.types.symbols import PRELUDE, Symbol
from lambdaq.notations.common.notation import Notation
from lambdaq.stdlib import OPERATORS
from lambdaq.syntax import ast
from lambdaq.syntax.parser import Parsed
from lambdaq.workspace.baseline import Baseline
from lambdaq.workspace.dependencies import Dependencies
from lambdaq.workspace.groups import Group, GroupKey, Result, Texts, names_in
from lambdaq.workspace.outline import Declared, Outline
from lambdaq.workspace.resolution import standard_name
from lambdaq.workspace.scope import Opened, Surroundings

ENTRY = Symbol("<entry>", "<entry>")
_REPEAT = "<repeat>"


class Import(NamedTuple):
    """An import line and what it found. One with a syntax error is followed as far as it goes."""

    declared: Declared
    module: "Module | None" = None
    problem: Problem | None = None

    @property
    def qualifier(self) -> ast.Identifier | None:
        node, problem = self.declared.parsed.declaration, self.declared.parsed.problem
        return node.qualifier if isinstance(node, ast.Import) and not problem else None


class _Types(NamedTuple):
    texts: list[Parsed]
    dependencies: Dependencies
    table: TypeTable


class Module:
    """One version of a file, with its imports. `preludes.new_module` makes one."""

    def __init__(
        self,
        key: str,
        outline: Outline,
        preludes: Sequence["Module"],
        imports: Sequence[Import] = (),
        previous: "Module | None" = None,
        enclosing: "Module | None" = None,
    ) -> None:
        """It reuses what still holds of `previous`, and sees all that `enclosing` sees.

        `preludes` has the notation's own, if any, and then lambdaQ's.
        """
        self.key = key
        self.outline = outline
        self.imports = imports
        self.enclosing = enclosing
        # How many groups were checked, and not merely found to be unchanged.
        self.groups_checked = 0
        # Of the definitions that have been checked so far.
        self.results: dict[str, Result] = {}
        self._groups: dict[GroupKey, Group] = {}
        self._earlier_groups: Mapping[GroupKey, Group] = previous._reusable() if previous else {}
        self._baseline: Baseline | None = previous._baseline if previous else None
        self._value_meanings: dict[str, Global | Missing] = {}
        self._type_meanings: dict[str, TypeMeaning | Missing] = {}
        # What `diagnostics.diagnose` has found, once it has been asked.
        self.diagnosis: tuple[Diagnostic, ...] | None = None
        self._is_checked_in_full = False
        self._preludes = preludes
        self._own_prelude = preludes[0] if preludes[1:] else None
        layers: list[Sequence[Opened]] = [[*_opened(imports)]]
        if enclosing:
            layers += [[Opened(enclosing)], *enclosing.surroundings.layers]
        if preludes:
            layers.append([Opened(preludes[0])])
        # An import that is half typed may yet list any name, so it has those that nothing else has.
        if unfinished := [Opened(line.module) for line in imports if line.declared.parsed.problem]:
            layers.append(unfinished)
        self.surroundings: Surroundings = Surroundings(layers)
        with deep_recursion():
            self._types: _Types = self._check_types(previous._types if previous else None)

    @property
    def source(self) -> Source:
        return self.outline.source

    @property
    def notation(self) -> Notation:
        return self.outline.notation

    @property
    def is_prelude(self) -> bool:
        return self.key == PRELUDE

    @cached_property
    def is_shipped(self) -> bool:
        """Whether it comes with lambdaQ: a prelude, or a module under `std`."""
        return self.is_prelude or standard_name(self.source.path) is not None

    @property
    def name(self) -> str:
        return self.source.short_name

    @property
    def types(self) -> TypeTable:
        return self._types.table

    # The environment of its definitions

    def value(self, name: str) -> Global | Missing:
        if name not in self._value_meanings:
            self._value_meanings[name] = self._find_value(name)
        return self._value_meanings[name]

    def type(self, name: str) -> TypeMeaning | Missing:
        if name not in self._type_meanings:
            self._type_meanings[name] = self._find_type(name)
        return self._type_meanings[name]

    def operator(self, symbol: str) -> Global:
        return (self._preludes[-1] if self._preludes else self).result(OPERATORS[symbol]).meaning

    def helper(self, name: str) -> Global | Missing:
        """Of a notation's prelude: any name of it or of lambdaQ's, as a lowering may mention it."""
        return self._declared_value(name) or self._preludes[-1].value(name)

    def value_names(self) -> set[str]:
        return {*self.own_value_names(), *self.surroundings.values.names()}

    def type_names(self) -> set[str]:
        return {*self.own_type_names(), *self.surroundings.types.names()}

    # What its importers see

    def own_value(self, name: str) -> Global | Missing | None:
        return None if self._is_private(name) else self._declared_value(name)

    def own_type(self, name: str) -> TypeMeaning | Missing | None:
        return self.types.types.get(name)

    def own_value_names(self) -> Iterator[str]:
        outline = self.outline
        names = {**outline.signatures, **outline.definitions, **self.types.constructors}
        return filterfalse(self._is_private, names) if self.is_shipped else iter(names)

    def own_type_names(self) -> Iterator[str]:
        return iter(self.outline.types)

    # Results

    def result(self, name: str) -> Result:
        """Of a name that the file defines, or gives a signature."""
        if name not in self.results:
            self.check([name])
        return self.results[name]

    def check(self, names: Sequence[str]) -> None:
        """Checks these definitions and all that they need, each after what it mentions.

        Each pass goes over all the groups before the next starts, as far as it can. Its code then
        stays in the processor's caches.
        """
        unchecked = [name for name in names if name not in self.results]
        with deep_recursion():
            cycles = components(unchecked, self._unchecked_dependencies)
            keys = [frozenset(map(self._texts, cycle)) for cycle in cycles]
            new = {k: Group(self.key, k, self) for k in keys if k not in self._earlier_groups}
            for key in keys:
                self._value_meanings |= self._group(key, new.get(key)).meanings
            for key in keys:
                self._accept(self._groups[key])

    def check_all(self) -> None:
        with deep_recursion():
            if self._baseline and not self._is_checked_in_full:
                self._catch_up(self._baseline)
            self.check(list({**self.outline.definitions, **self.outline.signatures}))
        self._baseline = Baseline(
            self.outline, self._groups, self._value_meanings, self._type_meanings
        )
        self._is_checked_in_full = True

    def check_repeat(self, declared: Declared) -> Result:
        """Checks a definition whose name is taken. Nothing can mention it."""
        texts = Texts(_REPEAT, declared.parsed, None)
        with deep_recursion():
            return self._group(frozenset([texts])).results[texts.name]

    def locator(self, name: str) -> Callable[[Span], Location] | None:
        """Places a definition's run-time faults. None if they are reported at its caller."""
        declared = self.outline.definitions[name]
        lowered = declared.parsed.lowered
        at_caller = self.is_shipped or (lowered and lowered.blames_its_caller)
        return None if at_caller else declared.locate

    def owner(self, symbol: Symbol) -> "Module":
        """The module that declares a symbol which this one can reach."""
        return self.reachable[symbol.module]

    def declaration_of(self, symbol: Symbol) -> Location | None:
        """Where a definition or constructor is named."""
        outline = self.owner(symbol).outline
        if declared := outline.definitions.get(symbol.name) or outline.signatures.get(symbol.name):
            return declared.name_location
        named = (at.locate(v.name.span) for at, v in outline.variants if v.name.text == symbol.name)
        return next(named, None)

    @cached_property
    def reachable(self) -> dict[str, "Module"]:
        modules = {self.key: self}
        imported = [found.module for found in self.imports]
        for other in filter(None, [*self._preludes, self.enclosing, *imported]):
            modules |= other.reachable
        return modules

    def _find_value(self, name: str) -> Global | Missing:
        if self._own_prelude and ast.is_helper(name):
            return self._own_prelude.helper(ast.plain(name))
        if name.startswith(IN_PATTERN):
            name = name.removeprefix(IN_PATTERN)
            if name not in self.outline.definitions:
                return self.value(name)
            return self.types.constructors.get(name) or Missing(is_definition=True)
        found = self._declared_value(name) or self.surroundings.values.get(name)
        if not found and self._preludes and self._is_private(name):
            return self._preludes[-1].value(name)
        if not found and name in self.outline.names_meant:
            return Missing(excused=True)
        return found or self.surroundings.values.why_missing(name, self.own_value_names())

    def _find_type(self, name: str) -> TypeMeaning | Missing:
        if self._own_prelude and ast.is_helper(name):
            return self._own_prelude.type(ast.plain(name))
        return self.own_type(name) or self._type_outside(name)

    def _is_private(self, name: str) -> bool:
        return name.startswith("_") and self.is_shipped

    def _declared_value(self, name: str) -> Global | Missing | None:
        if name in self.outline.definitions or name in self.outline.signatures:
            return self.result(name).meaning
        if name in self.types.constructors:
            return self.types.constructors[name]
        return Missing(excused=True) if name in self._names_in_broken_types else None

    @cached_property
    def _names_in_broken_types(self) -> set[str]:
        repeats = [again for again, _ in self.outline.repeats if again.parsed.kind == "data"]
        broken = [declared for declared in self.outline.types.values() if declared.parsed.problem]
        return {name for declared in broken + repeats for name in declared.parsed.capitalised_names}

    def _type_outside(self, name: str) -> TypeMeaning | Missing:
        types = self.surroundings.types
        return types.get(name) or types.why_missing(name, self.own_type_names())

    def _check_types(self, earlier: _Types | None) -> _Types:
        texts = [declared.parsed for declared in self.outline.types.values()]
        outside = _TypesOutside(self)
        if earlier and earlier.texts == texts and earlier.dependencies.still_hold_in(outside):
            return earlier
        declarations = {
            name: node if isinstance(node, ast.Data | ast.Alias) and not parsed.problem else None
            for name, parsed in zip(self.outline.types, texts, strict=True)
            for node in [parsed.declaration]
        }
        dependencies = Dependencies(outside)
        table = TypeTable(self.key, declarations, dependencies.type)
        dependencies.close()
        return _Types(texts, dependencies, table)

    def _texts(self, name: str) -> Texts:
        definition, signature = (
            self.outline.definitions.get(name),
            self.outline.signatures.get(name),
        )
        return Texts(name, definition and definition.parsed, signature and signature.parsed)

    def _has(self, key: GroupKey) -> bool:
        definitions, signatures = self.outline.definitions, self.outline.signatures
        for name, definition, signature in key:
            now, declared = definitions.get(name), signatures.get(name)
            if (now and now.parsed) is not definition or (
                declared and declared.parsed
            ) is not signature:
                return False
        return True

    def _unchecked_dependencies(self, name: str) -> list[str]:
        definitions = self.outline.definitions
        names = names_in(definitions[name].parsed) if name in definitions else None
        mentioned = names.free if names else ()
        return [other for other in mentioned if other in definitions and other not in self.results]

    def _catch_up(self, baseline: Baseline) -> None:
        """Takes over each group that mentions no name in doubt, and checks the others."""
        definitions = self.outline.definitions
        doubted = baseline.names_in_doubt(self.outline, self) | {_REPEAT}
        for key, group in baseline.groups.items():
            if doubted.isdisjoint(group.names):
                self._accept(self._groups.setdefault(key, group))
                continue
            self.check([name for name in group.results if name in definitions])
            for name, result in group.results.items():
                if self.results.get(name) is not result:
                    doubted.add(name)

    def _accept(self, group: Group) -> None:
        for name, result in group.results.items():
            self.results[name] = result
            self._value_meanings[name] = result.meaning

    def _group(self, key: GroupKey, new: Group | None = None) -> Group:
        """With its types. `new` is the group, if its signatures have been read already."""
        if group := self._groups.get(key):
            return group
        group = self._earlier_groups.get(key)
        if group is None or not group.dependencies.still_hold_in(self):
            group = new or Group(self.key, key, self)
            group.infer()
            self.groups_checked += 1
        self._groups[key] = group
        return group

    def _reusable(self) -> Mapping[GroupKey, Group]:
        """A version that was never checked in full passes on what it inherited."""
        if self._is_checked_in_full:
            return self._groups
        inherited = {key: group for key, group in self._earlier_groups.items() if self._has(key)}
        return inherited | self._groups


class _TypesOutside:
    """The environment of a file's type declarations, which find one another by themselves."""

    def __init__(self, module: Module) -> None:
        self.value = module.value
        self.type = module._type_outside
        self.operator = module.operator


def _opened(imports: Sequence[Import]) -> Iterator[Opened]:
    for line in imports:
        declared, module, _ = line
        node = declared.parsed.declaration
        listed = [name.text for name in node.names] if isinstance(node, ast.Import) else []
        if declared.parsed.problem:
            yield from (Opened(module, frozenset(listed)), Opened(None))
            continue
        yield Opened(
            module, frozenset(listed) or None, line.qualifier.text if line.qualifier else ""
        )
        if module and (absent := [name for name in listed if not declares(module, name)]):
            yield Opened(None, frozenset(absent))


def declares(module: Module, name: str) -> bool:
    return bool(module.own_value(name) or module.own_type(name))
