"""The search for terms of a type, behind Fill and Refine.

Start at `ranking`. `goal` reads what a hole wants, `rules` finds the functions of the `library`
that give a type, `scope` and `enumeration` build terms from them, and `costs` and `calls` say how
likely each term is.
"""
