"""What differs between the notations that a file may be written in."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Notation:
    name: str

    @property
    def is_native(self) -> bool:
        return self is LAMBDAQ


LAMBDAQ = Notation("lambdaQ")
