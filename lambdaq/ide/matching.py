"""Whether what a user has typed so far could be short for a name."""


def abbreviates(typed: str, name: str) -> bool:
    """Its letters appear in the name, in order and in either case."""
    letters = iter(name.casefold())
    return all(letter in letters for letter in typed.casefold())
