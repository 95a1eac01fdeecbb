"""The engines' names. The commands need them before anything has imported NumPy."""

from typing import Literal, TypeAlias, get_args

EngineName: TypeAlias = Literal["dense", "sparse", "stabiliser"]
ENGINES: tuple[EngineName, ...] = get_args(EngineName)
