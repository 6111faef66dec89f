"""Builds each period's `Stage`, finding the breakpoints of all the periods at once."""

from __future__ import annotations

from functools import cache

import numpy as np

from alicura_xl.model.curve import Array
from alicura_xl.model.limits import HEAD_KINDS
from alicura_xl.solve import physics
from alicura_xl.solve.dispatch import regime_boundaries
from alicura_xl.solve.polyline import Polyline
from alicura_xl.solve.problem import Problem
from alicura_xl.solve.reservoir.stage import Stage, penalised_revenue

_NO_HYPERBOLAS = np.empty((3, 0))


def build_stages(
    problem: Problem, penalty: float, most_release: Array | None = None
) -> list[Stage]:
    """A stage for each period of the problem.

    Args:
        penalty: What each hm³ of a violation costs, as a multiple of the most that a hm³ can earn.
        most_release: By period, a release (hm³) that no decision of interest exceeds. The
            breakpoints above it are left out.
    """
    least_release = problem.least_release
    useful = 1e6 * problem.volume_scale if most_release is None else most_release
    most_release = np.maximum(np.minimum(problem.release_capacity, useful), least_release)
    penalty *= problem.value_scale / problem.efficiency_range[0]
    boundaries = regime_boundaries(problem)
    releases, counts = _release_breakpoints(problem, boundaries, least_release, most_release)
    values, is_head_free = _revenues(problem, releases, penalty)
    reachable = (
        _within_reach(problem, boundaries, least_release, most_release)
        if not is_head_free.all()
        else None
    )
    means = problem.efficiency.breakpoints
    if problem.area is not None:
        means = np.union1d(means, problem.area.breakpoints)

    @cache
    def end_after_fall(metres: float) -> Polyline | None:
        """The end volume against the start volume, if the level falls by this much."""
        if abs(metres) == np.inf:
            return None
        rows = problem.end_level.xs
        starts = np.union1d(rows, physics.volume_after_fall(problem, rows, -metres))
        return Polyline(starts, physics.volume_after_fall(problem, starts, metres))

    stages = []
    for index, count in enumerate(counts.tolist()):
        period, breakpoints = problem.at(index), releases[:count, index].copy()
        revenue, hyperbolas = Polyline(breakpoints, values[:count, index].copy()), _NO_HYPERBOLAS
        if reachable is not None and not is_head_free[index]:
            lines = dict.fromkeys(map(tuple, boundaries[:, reachable[:, index], index].T.tolist()))
            hyperbolas = np.array(list(lines)).reshape(-1, 3).T
        ends = end_after_fall(float(period.max_fall)), end_after_fall(-float(period.max_rise))
        head_free = revenue if is_head_free[index] else None
        stages.append(Stage(period, penalty, breakpoints, means, head_free, hyperbolas, *ends))
    return stages


def _release_breakpoints(
    problem: Problem, boundaries: Array, least_release: Array, most_release: Array
) -> tuple[Array, np.ndarray]:
    """The releases at which the dispatch or the tailwater changes slope, and their count by period.

    They run by breakpoint and period. Each column is sorted, and padded with the largest release.
    """
    with np.errstate(invalid="ignore", divide="ignore"):
        breakpoints = np.where(boundaries[2] == 0, -boundaries[0] / boundaries[1], np.nan)
    if problem.tailwater_loss:
        breakpoints = np.concatenate(
            [breakpoints, np.outer(problem.tailwater_loss.breakpoints, problem.hm3_per_m3s)]
        )
    inside = (breakpoints > least_release + problem.zero_tolerance) & (
        breakpoints < most_release - problem.zero_tolerance
    )
    breakpoints = np.sort(np.where(inside, breakpoints, most_release), axis=0)
    breakpoints[1:] = np.where(
        np.diff(breakpoints, axis=0) > problem.zero_tolerance, breakpoints[1:], most_release
    )
    breakpoints.sort(axis=0)
    counts = (breakpoints < most_release).sum(axis=0)
    return np.vstack([least_release, breakpoints[: counts.max()], most_release]), counts + 2


def _revenues(problem: Problem, releases: Array, penalty: float) -> tuple[Array, np.ndarray]:
    """The penalised revenue at each breakpoint, and the periods in which it does not
    depend on η.
    """
    low, high = problem.efficiency_range
    values = penalised_revenue(problem, releases, low + 0 * releases, penalty)
    if not problem.has(*HEAD_KINDS):
        return values, np.ones(len(problem), dtype=bool)
    # R is concave, so it is a plane on any box whose centre lies on the plane of its corners.
    middles = (releases[1:] + releases[:-1]) / 2
    centres = penalised_revenue(problem, middles, 2 / (1 / low + 1 / high) + 0 * middles, penalty)
    others = penalised_revenue(problem, releases, high + 0 * releases, penalty)
    errors = np.vstack([others - values, centres - (values[1:] + values[:-1]) / 2])
    rounding = 1e-14 * problem.volume_scale * problem.value_scale / high
    return values, np.abs(errors).max(axis=0) <= rounding


def _within_reach(
    problem: Problem, boundaries: Array, least_release: Array, most_release: Array
) -> np.ndarray:
    """Returns, for each boundary and period, whether it depends on η and lies within the period's q
    and η.
    """
    with np.errstate(invalid="ignore"):
        heights = [
            boundaries[0] + boundaries[1] * release + boundaries[2] / efficiency
            for release in (least_release, most_release)
            for efficiency in problem.efficiency_range
        ]
        return (boundaries[2] != 0) & (np.min(heights, axis=0) < 0) & (np.max(heights, axis=0) > 0)
