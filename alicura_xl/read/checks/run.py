"""Looks for inputs that can be read but are probably wrong."""

from __future__ import annotations

from collections.abc import Mapping
from typing import cast

from alicura_xl.model.case import Plant, Reading
from alicura_xl.model.findings import Finding
from alicura_xl.model.spans import Month
from alicura_xl.read.checks.agreement import compare_tables
from alicura_xl.read.checks.outliers import (
    inflow_outliers,
    lone_spikes,
    odd_flow_column,
    price_outliers,
)
from alicura_xl.read.checks.scale import check_plant, series_without_units
from alicura_xl.read.series.resampling import Monthly
from alicura_xl.read.sheets.curve import CurveTable


def run_checks(
    plant: Plant, curve: CurveTable, prices: Monthly, sources: list[Monthly]
) -> list[Finding]:
    """`sources` are the inflow tables, volumes before flows. A month is reported once.

    The case's record of inflows is by month, whatever its step.
    """
    outliers = inflow_outliers(cast(Mapping[Month, Reading], plant.history.inflows))
    compared = compare_tables(plant, sources[0], sources[1], outliers) if len(sources) > 1 else []
    named = {finding.cell for finding in compared}
    return [
        *check_plant(plant, curve),
        *series_without_units(plant, prices, sources[0]),
        *compared,
        *odd_flow_column(plant, sources[-1]),
        *(finding for finding in outliers.values() if finding.cell not in named),
        *(finding for source in sources for finding in lone_spikes(source)),
        *price_outliers(prices),
    ]
