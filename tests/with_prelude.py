"""Imported by the parents of forks, since every child would otherwise read the prelude."""

from lambdaq.workspace.preludes import prelude

prelude()
