"""Time aggregation: merges a long horizon's later periods, so that it is quick to plan afresh."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from alicura_xl.model.curve import Array
from alicura_xl.model.limits import STORAGE_KINDS, LimitKind
from alicura_xl.solve.draw_curves import DrawCurves
from alicura_xl.solve.problem import Problem
from alicura_xl.solve.river import RiverProblem

MOST_BLOCKS = 30  # a horizon up to this long is left as it is
_SINGLE = 10  # periods at the start, which are never merged
_MOST_TURNS = 12  # further ends of blocks, where the volume limits turn most sharply
_FEWEST_BANDS = 3  # of a block, so that its dear periods stay apart from its cheap ones


@dataclass(frozen=True)
class Blocks:
    """Runs of periods, each of which is planned as one. They lengthen with the distance ahead."""

    ends: np.ndarray  # each block's last period

    @classmethod
    def of(cls, river: RiverProblem) -> Blocks:
        if river.periods <= MOST_BLOCKS:
            return cls(np.arange(river.periods))
        limits = np.array([[p.min_volume, -p.max_volume] for p in river.plants])
        turns = (-np.diff(limits, 2)).max(axis=(0, 1))
        sharpest = np.argsort(-turns, kind="stable")[:_MOST_TURNS]
        turning = sharpest[turns[sharpest] > 1e-6 * river.volume_scale] + 1
        return cls(np.union1d(_growing(river.periods), turning))

    @property
    def starts(self) -> np.ndarray:
        return np.append(0, self.ends[:-1] + 1)

    def summed(self, values: Array) -> Array:
        return np.add.reduceat(values, self.starts, axis=-1)

    def merged(self, problem: Problem) -> Problem:
        """The problem by block. Volumes are limited at each block's end, and all else in total."""
        if len(self.ends) == len(problem):
            return problem
        totals = ("inflow", "evaporation", "hm3_per_m3s")
        parts = {name: self.summed(getattr(problem, name)) for name in totals}
        limits = {
            kind: values[self.ends] if kind in STORAGE_KINDS else self.summed(values)
            for kind, values in problem.limits.items()
        }
        shares, prices = self._bands(problem)
        # A block has the pond of its first period, as it has that period's cuts between bands.
        if problem.has(LimitKind.PONDAGE):
            limits[LimitKind.PONDAGE] = problem.limit(LimitKind.PONDAGE)[self.starts]
        return problem.changed(
            limits=limits,
            price=np.zeros(len(shares)),
            discount=np.ones(len(shares)),
            band_names=("",) * shares.shape[1],
            band_share=shares,
            band_factor=0 * shares,
            band_premium=prices,
            draw_curves=self._draw_curves(problem, shares.shape[1]),
            **parts,
        )

    def _draw_curves(self, problem: Problem, bands: int) -> DrawCurves | None:
        if problem.draw_curves is None:
            return None
        weights = np.diff(problem.draw_table[self.starts, 0], axis=1, prepend=0.0)
        cuts = bands // weights.shape[1]
        return DrawCurves(problem.draw_knots[self.starts], np.repeat(weights / cuts, cuts, axis=1))

    def _bands(self, problem: Problem) -> tuple[Array, Array]:
        """Each block's shares and discounted prices by band.

        All the block's hours are sorted by price, and cut as the bands of its first period are.
        """
        own = np.take_along_axis(problem.band_share, problem.merit_order, -1)[self.starts]
        cuts = math.ceil(_FEWEST_BANDS / own.shape[1])
        shares = np.repeat(own / cuts, cuts, axis=1)
        prices, hours = np.zeros(shares.shape), problem.band_share * problem.hm3_per_m3s[:, None]
        for row, share, first, last in zip(prices, shares, self.starts, self.ends, strict=True):
            values, sizes = (
                one[first : last + 1].ravel() for one in (problem.discounted_price, hours)
            )
            order = np.argsort(-values, kind="stable")
            sizes = sizes[order] / sizes.sum()
            earned = np.append(0, (sizes * values[order]).cumsum())
            at_cuts = np.interp(np.append(0, share.cumsum()), np.append(0, sizes.cumsum()), earned)
            np.divide(np.diff(at_cuts), share, out=row, where=share > 0)
            # Rounding must not swap two bands of one price, whose draw curves differ.
            row[share > 0] = np.minimum.accumulate(row[share > 0])
        return shares, prices


@cache
def _growing(count: int) -> np.ndarray:
    """The ends of blocks that lengthen steadily, and together cover this many periods."""
    merged = MOST_BLOCKS - _SINGLE
    extra = (count - MOST_BLOCKS) * (np.arange(1, merged + 1) / merged) ** 3
    return np.arange(MOST_BLOCKS) + np.append(np.zeros(_SINGLE), extra.round()).astype(int)
