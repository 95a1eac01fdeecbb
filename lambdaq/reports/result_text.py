"""Histograms, states and matrices as text."""

import heapq
from collections import Counter
from collections.abc import Callable, Mapping, Sequence

from lambdaq.base.diagnostics import counted
from lambdaq.base.printable import columns, harmless
from lambdaq.reports.histogram import MAX_ROWS, heaviest
from lambdaq.reports.results import Branch, Cost, Counts, DefinitionCost, Distribution
from lambdaq.reports.style import PLAIN, Style

_MAX_BAR_LENGTH = 40
_MAX_PAIRED_BAR_LENGTH = 32


def counts_text(result: Counts, style: Style = PLAIN) -> str:
    digits = len(str(max(result.counts.values())))
    rows = _histogram(result.counts, lambda n: f"{n:>{digits}.0f}  {n / result.shots:6.1%}", style)
    return "\n".join([*rows, f"{counted(result.shots, 'shot')} of type {result.type}"])


def noisy_counts_text(clean: Counts, noisy: Counts, noise: float) -> str:
    """Two rows for each outcome of either run, with all bars on one scale."""
    runs = {"clean": clean.counts, "noisy": noisy.counts}
    together = Counts.of(clean.type, Counter(clean.counts) + Counter(noisy.counts)).counts
    shown = heaviest(together)
    top = max(max(counts.values()) for counts in runs.values())
    width = min(max(columns(harmless(outcome)) for outcome in shown), PLAIN.width // 2)
    lines = []
    for outcome in shown:
        label = harmless(outcome) + " " * (width - columns(harmless(outcome)))
        for (name, counts), sign in zip(runs.items(), "█▒", strict=True):
            count = counts.get(outcome, 0)
            figures = f"{count:>{len(str(top))}}  {count / clean.shots:6.1%}"
            bar = sign * round(_MAX_PAIRED_BAR_LENGTH * count / top)
            lines.append(f"{label}  {name}  {figures}  {bar}".rstrip())
            label = " " * columns(label)
    summary = f"{counted(clean.shots, 'shot')} of type {clean.type}, clean and with noise {noise:g}"
    return "\n".join([*lines, *_left_out(len(together) - len(shown), "outcome"), summary])


def distribution_text(result: Distribution, style: Style = PLAIN) -> str:
    lines = _histogram(result.probabilities, _probability, style)
    lines.append(f"exact probabilities of type {result.type}")
    if result.unexplored:
        lines.append(f"paths too unlikely to follow add up to {result.unexplored:.2g}")
    for place, table in enumerate(result.marginals, 1):
        lines += ["", f"component {place}", *_histogram(table, _probability, style)]
    return "\n".join(lines)


def state_text(branches: Sequence[Branch], style: Style = PLAIN) -> str:
    sections = []
    for branch in heapq.nlargest(MAX_ROWS, branches, key=lambda b: round(b.probability, 12)):
        weights = {ket: abs(amplitude) ** 2 for ket, amplitude in branch.amplitudes.items()}
        shown = heaviest(weights)
        numbers = [complex_text(branch.amplitudes[ket]) for ket in shown]
        width = max(map(len, numbers))
        # The kets say all there is about a certain result that holds nothing but qubits.
        plain = "" not in shown and not branch.value.replace("<qubit>", "").strip("()[], ")
        heading = f"probability {branch.probability:.6g}" + ("" if plain else f": {branch.value}")
        lines = [] if plain and len(branches) == 1 else [harmless(heading)]
        lines += [
            style.signs(f"  {number:>{width}} |{ket}⟩  {weights[ket]:7.2%}")
            for ket, number in zip(shown, numbers, strict=True)
            if ket
        ]
        sections.append("\n".join(lines + _left_out(len(weights) - len(shown), "amplitude")))
    return "\n".join(sections + _left_out(len(branches) - len(sections), "outcome"))


def cost_text(cost: Cost) -> str:
    """A row for each of the dearest definitions, and one for the whole."""
    shown = cost.definitions[:MAX_ROWS]
    names = ["definition", *[harmless(row.name) for row in shown], "in all"]
    rows = [["calls", "Toffoli", "T", "rotations", "measurements"]]
    counted_rows: list[Cost | DefinitionCost] = [*shown, cost]
    for row in counted_rows:
        calls = f"{row.calls:,}" if isinstance(row, DefinitionCost) else ""
        counts = row.toffoli, row.t, row.rotations, row.measurements
        rows.append([calls, *[f"{count:,}" for count in counts]])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [
        "  ".join(
            [name + " " * (max(map(columns, names)) - columns(name)), *map(str.rjust, row, widths)]
        )
        for name, row in zip(names, rows, strict=True)
    ]
    if others := len(cost.definitions) - len(shown):
        lines.insert(-1, f"and {counted(others, 'cheaper definition')}")
    return "\n".join([*lines, counted(cost.qubits, "qubit")])


def matrix_text(rows: Sequence[Sequence[complex]]) -> str:
    cells = [[complex_text(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join("  ".join(map(str.rjust, row, widths)) for row in cells)


def complex_text(number: complex, places: int = 4) -> str:
    real, imaginary = (f"{round(part, places) + 0.0:g}" for part in (number.real, number.imag))
    if imaginary == "0":
        return real
    imaginary = {"1": "", "-1": "-"}.get(imaginary, imaginary) + "i"
    return imaginary if real == "0" else f"{real}{'' if imaginary[0] == '-' else '+'}{imaginary}"


def _probability(weight: float) -> str:
    return f"{weight:.10f}" if weight >= 1e-6 else f"{weight:.6e}"


def _left_out(number: int, noun: str) -> list[str]:
    return [f"  and {counted(number, f'less likely {noun}')}"] if number else []


def _histogram(
    weights: Mapping[str, float], figure: Callable[[float], str], style: Style
) -> list[str]:
    shown = {style.escaped(harmless(outcome)): weights[outcome] for outcome in heaviest(weights)}
    width = min(max(map(columns, shown), default=0), style.width // 2)
    top = max(shown.values(), default=1)
    room = max(min(_MAX_BAR_LENGTH, style.width - width - len(figure(top)) - 5), 1)
    rows = [
        f"{outcome}{' ' * (width - columns(outcome))}  {figure(weight)}  "
        + style.paint(style.signs("█" * round(room * weight / top)), "bar")
        for outcome, weight in shown.items()
    ]
    return [row.rstrip() for row in rows] + _left_out(len(weights) - len(shown), "outcome")
