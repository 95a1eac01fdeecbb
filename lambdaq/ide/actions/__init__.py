"""Code actions. Each is tried on a copy of the text, and offered only if it brings no new error."""

from lambdaq.ide.actions.edits import Action, Edit, edited
from lambdaq.ide.actions.imports import Neighbourhood
from lambdaq.ide.actions.offers import actions_at

__all__ = ["Action", "Edit", "Neighbourhood", "actions_at", "edited"]
