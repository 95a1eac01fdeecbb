from functools import cache

import pytest
from support import ROOT

import lambdaq


@pytest.fixture(scope="session")
def example():
    """Loads an example by its name, once."""
    return cache(lambda name: lambdaq.load(ROOT / "examples" / f"{name}.lq"))
