"""The outcomes that a histogram shows, and the histogram of a notebook."""

import heapq
from collections.abc import Callable, Mapping
from html import escape

MAX_ROWS = 64
_MAX_BAR_LENGTH = 240


def heaviest(weights: Mapping[str, float]) -> list[str]:
    """The outcomes with the most weight, in their own order."""
    kept = set(heapq.nlargest(MAX_ROWS, weights, key=weights.__getitem__))
    return [outcome for outcome in weights if outcome in kept]


def histogram_html(weights: Mapping[str, float], figure: Callable[[float], str], title: str) -> str:
    """A table of the heaviest outcomes, in their own order, with a bar for each."""
    shown = {outcome: weights[outcome] for outcome in heaviest(weights)}
    top = max(weights.values(), default=1)
    rows = [
        f"<tr><td><code>{escape(outcome)}</code></td><td>{figure(weight)}</td>"
        f'<td><div style="width: {_MAX_BAR_LENGTH * weight / top:.1f}px; height: 1em; '
        'background: #4c8eda"></div></td></tr>'
        for outcome, weight in shown.items()
    ]
    if left_out := len(weights) - len(shown):
        rows.append(f'<tr><td colspan="3">and {left_out:,} less likely</td></tr>')
    return f"<table><caption>{escape(title)}</caption>{''.join(rows)}</table>"
