"""Turns the reservoir's tables into the piecewise-linear functions that the solvers use."""

from __future__ import annotations

import numpy as np

from alicura_xl.model.case import HeadModel, Reservoir
from alicura_xl.model.curve import Array
from alicura_xl.solve.polyline import Polyline


def efficiency_of(reservoir: Reservoir, model: HeadModel | None = None) -> Polyline:
    """Efficiency (MWh/hm³) against the mean volume m (hm³), before any tailwater loss.

    The head model "curve" interpolates the curve's efficiencies. The model "paper" takes k × level,
    with the level a least-squares line in m. `model` overrides the reservoir's own.
    """
    curve, volumes = reservoir.curve, _volumes(reservoir)
    if (model or reservoir.head_model) == "paper":
        slope, intercept = curve.head_line
        ends = volumes[[0, -1]]
        return Polyline(ends, reservoir.head_constant * (slope * ends + intercept))
    return Polyline.through(volumes, np.interp(volumes, curve.volumes, curve.efficiencies))


def tailwater_loss_of(reservoir: Reservoir) -> Polyline | None:
    """The efficiency lost to a rising tailwater (MWh/hm³) against the mean release (m³/s)."""
    table = reservoir.tailwater
    return None if table is None else _with_flat_ends(np.array(table.flows), np.array(table.losses))


def area_of(reservoir: Reservoir) -> Polyline:
    """The lake's area (km²) against its volume (hm³)."""
    return _with_flat_ends(np.array(reservoir.curve.volumes), reservoir.curve.row_areas)


def level_of(reservoir: Reservoir, exact_at: Array, error: float) -> Polyline:
    """Level (m) against volume (hm³), within `error` metres of the curve's spline.

    It is exact at the volumes `exact_at`. Pieces are halved until each is close enough.
    """
    curve = reservoir.curve
    volumes = np.union1d(_volumes(reservoir), exact_at)
    volumes = volumes[np.diff(volumes, prepend=-np.inf) > 1e-9 * np.ptp(volumes)]
    levels = curve.level_at(volumes)
    shares = np.array([[0.25], [0.5], [0.75]])
    for _ in range(30):
        between = levels[:-1] + shares * np.diff(levels)
        errors = np.abs(np.interp(curve.volume_at(between), volumes, levels) - between)
        added = between[1, errors.max(axis=0) > 0.9 * error]
        if not len(added):
            break
        levels = np.union1d(levels, added)
        volumes = curve.volume_at(levels)
    return Polyline(volumes, levels, smooth=True)


def final_value_of(reservoir: Reservoir) -> Polyline:
    """What the water left at the end is worth ($, not discounted) against its volume (hm³)."""
    curve = reservoir.curve
    if not curve.final_values:
        ends = np.array([0.0, 2 * _volumes(reservoir)[-1]])
        return Polyline(ends, reservoir.final_water_value * ends)
    volumes = np.array(curve.volumes)
    worth = np.cumsum(np.diff(volumes) * curve.final_values[:-1])
    return Polyline.through(volumes, np.append(0.0, worth))


def _volumes(reservoir: Reservoir) -> Array:
    """The curve's volumes, and the initial one if it lies beyond them."""
    volumes, start = np.array(reservoir.curve.volumes), reservoir.initial_volume.value
    return volumes if volumes[0] <= start <= volumes[-1] else np.union1d(volumes, [start])


def _with_flat_ends(xs: Array, ys: Array) -> Polyline:
    """Adds a constant piece beyond each end, so that derivatives see the ends as breakpoints."""
    size = float(np.abs(xs).max()) or 1.0
    wide = np.concatenate([[xs[0] - size], xs, [xs[-1] + size]])
    return Polyline.through(wide, np.pad(ys, 1, "edge"))
