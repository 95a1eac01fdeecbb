"""Remembers what a check asked about its surroundings, to tell whether its result still holds."""

from collections.abc import Hashable

from lambdaq.checker.resolve.environment import Environment, Global, Missing, TypeMeaning
from lambdaq.checker.types.shapes import fingerprint


class Dependencies:
    """An environment that notes each answer of the one behind it."""

    def __init__(self, environment: Environment) -> None:
        self._environment: Environment | None = environment
        self._values: dict[str, Global | Missing] = {}
        self._types: dict[str, TypeMeaning | Missing] = {}

    def value(self, name: str) -> Global | Missing:
        if name not in self._values:
            assert self._environment
            self._values[name] = self._environment.value(name)
        return self._values[name]

    def type(self, name: str) -> TypeMeaning | Missing:
        if name not in self._types:
            assert self._environment
            self._types[name] = self._environment.type(name)
        return self._types[name]

    def operator(self, symbol: str) -> Global:
        assert self._environment
        return self._environment.operator(symbol)

    def close(self) -> None:
        """Lets go of the environment, which would keep an old version of the file alive."""
        self._environment = None

    def met_the_broken(self) -> bool:
        """Whether some answer was, or was built from, a declaration with an error."""
        values = [a.data if isinstance(a, Global) else a for a in self._values.values()]
        answers = filter(None, [*values, *self._types.values()])
        return any(a.excused if isinstance(a, Missing) else a.broken for a in answers)

    def names(self) -> tuple[str, ...]:
        """Of the values and types that were asked for."""
        return *self._values, *self._types

    def still_hold_in(self, environment: Environment) -> bool:
        for name, before in self._values.items():
            now = environment.value(name)
            if now is not before and _interface(now) != _interface(before):
                return False
            self._values[name] = now
        return all(environment.type(name) == before for name, before in self._types.items())


def _interface(answer: Global | Missing) -> Hashable:
    if isinstance(answer, Missing):
        return answer
    return answer.symbol, answer.scheme.fingerprint, answer.data, fingerprint(answer.sizes)
