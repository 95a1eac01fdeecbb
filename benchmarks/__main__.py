"""Runs the benchmarks, and with --write puts their tables in the manual."""

import argparse
import os
import platform
import re
from collections.abc import Callable, Iterator
from importlib.metadata import distributions
from pathlib import Path

import psutil

from benchmarks import (
    algorithms,
    conversion,
    costs,
    dense,
    editing,
    engines,
    evaluator,
    fill,
    noise,
    optimiser,
    oracles,
    scaling,
    sizes,
    tables,
    variational,
)
from benchmarks.measuring import Row

PAGE = Path(__file__).resolve().parent.parent / "docs" / "performance.md"
PACKAGES = ("numpy", "qdk", "qiskit", "qiskit-aer", "qulacs", "qsimcirq")
TABLES: dict[str, Callable[[], Iterator[Row]]] = {
    "editing": editing.table,
    "memory": editing.memory_table,
    "fill": fill.table,
    "sizes": sizes.table,
    "dense": dense.table,
    "algorithms": algorithms.table,
    "variational": variational.table,
    "oracles": oracles.table,
    "engines": engines.table,
    "noise": noise.table,
    "costs": costs.table,
    "evaluator": evaluator.table,
    "scaling": scaling.table,
    "conversion": conversion.table,
    "tables": tables.table,
    "optimiser-random": optimiser.random_table,
    "optimiser-examples": optimiser.examples_table,
}


def versions() -> dict[str, str]:
    """Of the packages that matter, those that are installed. Some tables need none of them."""
    installed = {found.name.replace("_", "-"): found.version for found in distributions()}
    return {name: installed[name] for name in PACKAGES if name in installed}


def machine() -> str:
    information = Path("/proc/cpuinfo")
    named = information.exists() and re.search(r"model name\s*: (.*)", information.read_text())
    processor = named[1] if named else platform.processor()
    memory = psutil.virtual_memory().total / 2**30
    packages = ", ".join(map(" ".join, versions().items()))
    return (
        f"{processor}, {os.cpu_count()} cores, {memory:.0f} GiB, {platform.system()}, "
        f"Python {platform.python_version()}, {packages}."
    )


def write_section(name: str, text: str) -> None:
    section = re.compile(rf"(?<=<!-- {name} -->\n).*?(?=<!-- end -->)", re.DOTALL)
    page = section.sub(lambda _: text + "\n", PAGE.read_text(encoding="utf-8"), count=1)
    PAGE.write_text(page, encoding="utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("tables", nargs="*", metavar="TABLE", help=f"of {', '.join(TABLES)}")
    parser.add_argument("--write", action="store_true", help="update docs/performance.md")
    options = parser.parse_args()
    if unknown := [name for name in options.tables if name not in TABLES]:
        parser.error(f"there is no table {unknown[0]}")
    print(machine())
    for name in options.tables or TABLES:
        lines: list[str] = []
        for row in TABLES[name]():
            fresh = [f"| {' | '.join(row)} |"] + ([] if lines else ["|---" * len(row) + "|"])
            print(*fresh, sep="\n", flush=True)
            lines += fresh
        if options.write:
            write_section(name, "\n".join(lines))
    # That line also speaks for the tables that were not measured now.
    if options.write and len(versions()) == len(PACKAGES):
        write_section("machine", machine())


if __name__ == "__main__":
    main()
