"""A comparison as the `Outcome` that every front end takes. Its JSON keys are public."""

from __future__ import annotations

from functools import partial
from typing import Any

from alicura_xl.model.text import Text
from alicura_xl.report import words
from alicura_xl.report.by_plant import levels_of
from alicura_xl.report.comparison import verdict
from alicura_xl.report.comparison.difference_table import (
    difference_data,
    difference_line,
    differences_table,
)
from alicura_xl.report.comparison.figures import Comparison, Side, Totals
from alicura_xl.report.comparison.sheets import comparison_sheets, periods_table, totals_table
from alicura_xl.report.json_data import findings_data
from alicura_xl.report.outcome import Outcome
from alicura_xl.solve.solution import PlantSolution

_MOST_LINES = 10  # of differences in a message


def report(comparison: Comparison) -> Outcome:
    warnings = verdict.both_warnings(comparison)
    tables = {
        "totals": partial(totals_table, comparison),
        "differences": partial(differences_table, comparison),
        "plans": partial(periods_table, comparison),
    }
    draw = partial(comparison_sheets, comparison, warnings)
    return Outcome(_message(comparison), warnings, _data(comparison), tables, draw)


def _message(comparison: Comparison) -> Text:
    found = comparison.differences
    lines = [
        comparison.names,
        verdict.headline(comparison),
        verdict.about_gaps(comparison),
        *verdict.caveats(comparison),
        verdict.other_changes(comparison),
        verdict.count_of_differences(comparison),
        *(difference_line(one, comparison) for one in found[:_MOST_LINES]),
    ]
    if (rest := len(found) - _MOST_LINES) > 0:
        lines.append(Text("- and {rest} more", "- y {rest} más", rest=rest))
    lines += verdict.assumptions(comparison)
    fields = {f"line{index}": line for index, line in enumerate(lines)}
    template = "\n".join(f"{{{name}}}" for name in fields)
    return Text(template, template, **fields)


def _data(comparison: Comparison) -> dict[str, Any]:
    language, sides = comparison.language, comparison.sides
    return {
        "status": "optimal" if comparison.proven else "unproven",
        **words.period_keys(comparison.a.case.spans),
        **_changes(comparison.change),
        "benefit_change_range": comparison.change_range,
        "within_gaps": comparison.within_gaps,
        "a": _side_data(comparison.a),
        "b": _side_data(comparison.b),
        "plants": {
            pair.name: {**_changes(pair.change), "a": _plant_data(pair.a), "b": _plant_data(pair.b)}
            for pair in comparison.plants
        },
        "differences": [difference_data(one, language) for one in comparison.differences],
        "warnings": [
            warning | {"side": label}
            for label, side in sides.items()
            for warning in findings_data(side.warnings, language)
        ],
    }


def _changes(change: Totals) -> dict[str, float]:
    return {f"{key}_change": value for key, value in change._asdict().items()}


def _side_data(side: Side) -> dict[str, Any]:
    best = side.solution.nonlinear
    proof = {"upper_bound": best.upper_bound, "gap": best.gap, "proven": best.proven}
    return {"name": side.name or None, **Totals.of(side.solution.plants)._asdict(), **proof}


def _plant_data(part: PlantSolution | None) -> dict[str, Any] | None:
    if part is None:
        return None
    volume = part.nonlinear.plan.volume
    return {**Totals.of([part])._asdict(), "volume": volume, "level": levels_of(part.plant, volume)}
