"""Says what a local variable is."""

from lambdaq.checker.typed import Typed
from lambdaq.syntax import tree
from lambdaq.workspace.module import Module


def local_signature(module: Module, typed: Typed, binder: tree.Binder) -> str:
    """Its name and its type, in the file's notation."""
    notation, scheme = module.notation, typed.local_schemes.get(binder)
    text = notation.show_scheme(scheme) if scheme else notation.show_type(typed.types[binder])
    return f"{binder.name} : {text}"
