"""The goal view's state as a figure for a hover, where a brief run can find it."""

from lambdaq.base.diagnostics import listed
from lambdaq.driver.budget import Budget
from lambdaq.ide.descriptions import Figure
from lambdaq.ide.goal.goal import entries_reaching, visits_from
from lambdaq.ide.goal.places import Place
from lambdaq.reports.qubit_labels import in_runs


def state_figure(place: Place, budget: Budget) -> Figure | None:
    """At the first time that the first entry comes to the place."""
    for entry in entries_reaching(place)[:1]:
        visit = visits_from(place, entry, 0, budget=budget).chosen
        if not (visit and visit.state and visit.state.qubits) or visit.is_recorded:
            return None
        view, outcomes = visit.state, "".join(map(str, visit.outcomes))
        measured = f", having measured {outcomes}" if outcomes else ""
        labels = ", ".join(in_runs(view.qubits))
        lines = [f"{view.kets} over ({labels})" if view.qubits[1:] else view.kets]
        lines += [f"entangled: {listed(in_runs(group))}" for group in view.groups if group[1:]]
        return Figure(
            f"State {place.label}, when `{entry}` first comes here{measured}:", "\n".join(lines)
        )
    return None
