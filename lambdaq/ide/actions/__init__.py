"""Code actions. Each is tried on a copy of the text, and offered only if it brings no new error.

Start at `offers`, which calls the `handlers`. A handler reads an `ActionContext` and writes with an
`EditBuilder`, and `trial` checks what it wrote.
"""

from lambdaq.base.edits import edited
from lambdaq.ide.actions.action import Action
from lambdaq.ide.actions.neighbourhood import Neighbourhood
from lambdaq.ide.actions.offers import actions_at

__all__ = ["Action", "Neighbourhood", "actions_at", "edited"]
