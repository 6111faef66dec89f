"""One lake's marginal values, by a forward and a backward sweep over the periods.

Let P[t](d) be the most that the periods up to t can gain when the volume at the end of t moves by
d, and F[t](d) the most that the later ones can. Both are proportional to d on each side of zero, so
two numbers describe each: one for a hm³ up and one for a hm³ down. The value of a change in period
t is the maximum over (dx, dy) of P[t−1](dx) + the period's own gain + F[t](dy).
docs/margins.md derives it.
"""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from math import inf

import numpy as np

from alicura_xl.model.curve import Array
from alicura_xl.model.limits import LimitKind
from alicura_xl.solve.autodiff import BreakpointProbe, Directional
from alicura_xl.solve.lp.simplex import Ranges
from alicura_xl.solve.plan import Plan
from alicura_xl.solve.problem import Change
from alicura_xl.solve.reservoir.linearisation import Directions, PathLinearisation
from alicura_xl.solve.river import RiverPlan
from alicura_xl.solve.sensitivity.draw_curves import reshapes_draw_curves
from alicura_xl.solve.sensitivity.marginals import Marginals, WaterValueParts
from alicura_xl.solve.sensitivity.price_ranges import NETWORK_KINDS, price_ranges

# The limits that stop a volume from moving up, and from moving down.
_STOPS = (LimitKind.MAX_VOLUME, LimitKind.MIN_VOLUME)
# Lines whose directions differ by less than this count as parallel. An optimum can lie where a
# curved boundary is parallel to an axis, but the plan is only very near that point. Taken at face
# value, the boundary's tiny slope there would turn rounding errors into a large gain.
_PARALLEL = 1e-6


class ReservoirMarginals(Marginals):
    """One lake's marginal values.

    Its arrays of gains have two rows, for a hm³ up and a hm³ down, with −inf where that is
    forbidden.
    """

    def __init__(self, plan: Plan) -> None:
        problem = plan.problem
        super().__init__(plan, problem.value_scale)
        self._linearisation = PathLinearisation(problem, plan.volume, problem.tolerance)
        dx, dy = Directions.along(self._linearisation.boundaries(), _PARALLEL)
        derivatives = self._linearisation.derivatives(dx, dy)
        gains = np.where(derivatives.violation > 0, -inf, derivatives.benefit)

        self._forbidden = forbidden = np.where([self.binds(kind) for kind in _STOPS], -inf, 0.0)
        last = Directional(
            plan.volume[-1], np.array([1.0, -1.0]), BreakpointProbe(problem.tolerance)
        )
        final = problem.final_value(last).slope
        past = _sweep(np.full(2, -inf), dx, dy, gains, forbidden)
        # Going backwards, a period ends at the volume of the one before. The roll wraps round to
        # the sweep's last step, after which nothing is carried.
        backward = (one[:, ::-1] for one in (dy, dx, gains, np.roll(forbidden, 1, axis=1)))
        later = _sweep(final + forbidden[:, -1], *backward)[:, ::-1]
        future = np.column_stack([later[:, 1:], final])

        self._of_volume = past + future  # P[t] + F[t], whatever the limits on that volume
        self._of_start = np.column_stack([(-inf, -inf), (past + forbidden)[:, :-1]])  # P[t−1]
        self._of_end = future + forbidden  # F[t]

    def gain(self, change: Change, *, hold_release: bool = False) -> Array:
        """The best (dx, dy) lies where two boundaries cross, so every such point is tried.

        With `hold_release`, only the points that leave the period's release as it is count.
        """
        if reshapes_draw_curves(self.plan.problem, change):
            return self._as_river.gain(change)
        lines = self._linearisation.boundaries(change, hold_release=hold_release)
        first, second = np.triu_indices(len(lines.offset), 1)
        # Cramer's rule for a·dx + b·dy + c = 0 and d·dx + e·dy + f = 0.
        (a, b, c), (d, e, f) = ([one[rows] for one in lines[:3]] for rows in (first, second))
        determinant = a * e - b * d
        determinant = np.where(np.abs(determinant) > _PARALLEL, determinant, np.nan)
        # Parallel lines give (0, 0), the move that changes no volume, which must be tried too.
        points = np.nan_to_num([(b * f - c * e) / determinant, (c * d - a * f) / determinant])
        dx, dy = np.where(np.abs(points) > 1e-10 * np.abs(points).max(axis=0), points, 0.0)
        own = self._linearisation.derivatives(dx, dy, change)
        forbidden = (own.violation > 0) | (hold_release & (np.abs(own.release) > 1e-9))
        gains = own.benefit + _scaled(self._of_start, dx) + _scaled(self._of_end, dy)
        return np.asarray(np.where(forbidden, -inf, gains).max(axis=0))

    def joint_gain(self, changes: Mapping[int, Change]) -> float:
        return self._as_river.joint_gain(changes)

    def _storage_gain(self, kind: LimitKind) -> Array:
        return self._of_volume[_STOPS.index(kind)]

    @property
    def optimality_error(self) -> float:
        gain = float((self._of_volume + self._forbidden).max())
        return max(gain, 0.0) / self.plan.problem.value_scale

    def price_ranges(self, *, at_every_plant: bool = False) -> Ranges:
        problem = self.plan.problem
        if problem.limits.keys() <= NETWORK_KINDS:
            lowest, highest = price_ranges(self)
            return Ranges(lowest, problem.price, highest).around_current()
        return self._as_river.price_ranges()

    @cached_property
    def _as_river(self) -> Marginals:
        """The river's method is slower, but takes any limit that has its physics."""
        from alicura_xl.solve.sensitivity.cascade import cascade_marginals

        return cascade_marginals(RiverPlan.of_one(self.plan))[0]

    @property
    def water_value_parts(self) -> WaterValueParts:
        here = self.water_values.single
        is_finite = np.isfinite(here)
        elsewhere = np.where(is_finite, 0.0, np.nan)
        return WaterValueParts(np.where(is_finite, here, np.nan), elsewhere, elsewhere)

    @property
    def spills_for_next_plant(self) -> np.ndarray:
        return np.zeros(len(self.plan.problem), dtype=bool)


def _scaled(gains: Array, size: Array) -> Array:
    """The gain from moving a volume by `size`, given those for one hm³ up and one hm³ down."""
    return np.where(size > 0, gains[0], np.where(size < 0, gains[1], 0.0)) * np.abs(size)


def _sweep(
    first: Array, swept_moves: Array, next_moves: Array, gains: Array, forbidden: Array
) -> Array:
    """Carries the gains of a hm³ up and a hm³ down across each period in turn, from `first`.

    Each direction moves the volume on the side already swept by `swept_moves`, and the volume on
    the other side by `next_moves`.
    """
    up, down = first.tolist()
    carried = []
    for swept_row, next_row, rates, (may_rise, may_fall) in zip(
        swept_moves.T.tolist(),
        next_moves.T.tolist(),
        gains.T.tolist(),
        forbidden.T.tolist(),
        strict=True,
    ):
        best = [-inf, -inf]
        for here, there, gain in zip(swept_row, next_row, rates, strict=True):
            if there:
                before = (up * here if here > 0 else -down * here) if here else 0.0
                best[there < 0] = max(best[there < 0], (before + gain) / abs(there))
        carried.append(best)
        up, down = best[0] + may_rise, best[1] + may_fall
    return np.array(carried).T
