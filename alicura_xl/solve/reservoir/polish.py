"""Active-set polish: moves a nearly optimal plan of one lake exactly onto its local optimum.

The grid of the dynamic program leaves a plan close to the optimum, but not on it. This finds the
feasible directions that still gain, and steps along them until none does. On the way it repairs any
small violation. Among equally good plans it prefers less waste and then a fuller lake, which puts
spill late.
"""

from __future__ import annotations

from math import inf
from typing import NamedTuple

import numpy as np

from alicura_xl.model.curve import Array
from alicura_xl.solve import physics
from alicura_xl.solve.autodiff import BreakpointProbe, Directional, maximum
from alicura_xl.solve.dispatch import dispatch, regime_boundaries
from alicura_xl.solve.problem import Problem
from alicura_xl.solve.reservoir.linearisation import Boundaries, Directions, PathLinearisation

_MOST_ROUNDS = 300
_VIOLATION_COST = 1e6  # a hm³ beyond a limit costs this many times the most that one can earn


class _Chains(NamedTuple):
    """Each period's chain: the run of neighbouring periods whose volumes move together.

    Each of its periods moves along one of its own `Directions`. No two chains share a period.
    """

    chain: np.ndarray  # its number, from 1; 0 in a period that stays as it is
    direction_index: np.ndarray
    size: Array  # the multiple of that direction


class ActiveSetPolish:
    """Every extreme feasible direction is a chain, so a plan with no gaining chain is optimal.

    The objective is the benefit, plus tiny rewards that settle ties, less a steep cost of
    violations.
    """

    def __init__(self, problem: Problem, *, minds_spill: bool = True) -> None:
        self.problem, self.regimes = problem, regime_boundaries(problem)
        self.spill_penalty = 1e-9 * problem.value_scale * minds_spill
        self.keep_reward = 1e-9 * problem.value_scale / (len(problem) + 1)
        self.violation_cost = _VIOLATION_COST * problem.value_scale

    def polish(self, volume: Array) -> Array:
        """Moves the end volumes (hm³) to the optimal ones nearby."""
        idle = 0
        for count in range(_MOST_ROUNDS):
            # Most rounds stride over the level's slight breakpoints; some must stop on them.
            step = self._step(volume, stops_on_smooth_curves=count % 3 == 2)
            if step is None:
                break
            moved, hit_breakpoint = step
            # A round moves only one of two neighbours, so it takes several to show all still.
            small = (
                not hit_breakpoint and np.abs(moved - volume).max() < 10 * self.problem.tolerance
            )
            volume, idle = moved, (idle + 1) * small
            if idle == 6:
                break
        return volume

    def _step(self, volume: Array, *, stops_on_smooth_curves: bool) -> tuple[Array, bool] | None:
        """Moves each gaining chain to its next breakpoint, or to the top of its parabola if nearer.

        Returns the volumes and whether some chain stopped at a breakpoint; None if no chain gains.
        """
        problem = self.problem
        linearisation = PathLinearisation(
            problem, volume, problem.feasibility_tolerance, self.regimes
        )
        boundaries = linearisation.boundaries()
        dx, dy = Directions.along(boundaries)
        probe = BreakpointProbe(
            problem.feasibility_tolerance, np.zeros_like(dx), stops_on_smooth_curves
        )
        rates = linearisation.derivatives(dx, dy, probe=probe)
        end = Directional(volume[None], dy, probe)
        out_of_range = maximum(problem.min_volume - end, 0.0) + maximum(
            end - problem.max_volume, 0.0
        )
        repair = -self.violation_cost * (rates.violation + out_of_range.slope)
        gains = rates.benefit - self.spill_penalty * rates.wasted + self.keep_reward * dy + repair
        last = Directional(
            volume[-1], dy[:, -1], BreakpointProbe(problem.feasibility_tolerance, np.zeros(len(dy)))
        )
        gains[:, -1] += problem.final_value(last).slope
        assert probe.inverse_step is not None and last.probe.inverse_step is not None
        probe.inverse_step[:, -1] = np.maximum(probe.inverse_step[:, -1], last.probe.inverse_step)

        chains = _find_chains(dx, dy, gains - self.keep_reward / 4 * np.abs(dy))
        if chains is None:
            return None
        at = chains.direction_index, np.arange(len(volume))

        def total(values: np.ndarray) -> np.ndarray:
            return np.bincount(chains.chain, values)

        inverse_step = np.full(chains.chain.max() + 1, 1 / problem.volume_scale)
        np.maximum.at(inverse_step, chains.chain, probe.inverse_step[at] * chains.size)
        # Try the whole step to each chain's next breakpoint, and compare it with the slope's
        # promise.
        rate, direction = total(gains[at] * chains.size), dy[at] * chains.size
        far = _onto_curves(
            problem, volume + direction / inverse_step[chains.chain], boundaries, chains, dx[at]
        )
        gain = total(
            self._earnings(far)
            - self._earnings(volume)
            + repair[at] * chains.size / inverse_step[chains.chain]
        )
        rounding = 1e-14 * problem.volume_scale * problem.value_scale * total(chains.size > 0)
        lost = rate / inverse_step - gain
        is_concave = lost > rate / inverse_step / 2 + rounding
        is_concave[0] = False
        if not is_concave.any():
            return far, True
        distance = (
            np.where(is_concave, rate / inverse_step / (2 * np.where(is_concave, lost, 1)), 1)
            / inverse_step
        )
        moved = _onto_curves(
            problem, volume + direction * distance[chains.chain], boundaries, chains, dx[at]
        )
        return moved, not is_concave[1:].all()

    def _earnings(self, volume: Array) -> Array:
        """The objective by period, in $, without the cost of violations."""
        problem = self.problem
        transition = physics.transition(
            problem, np.append(problem.initial_volume, volume[:-1]), volume
        )
        outlets = dispatch(problem, transition.release, 1 / transition.efficiency)
        earnings = (
            outlets.revenue_per_efficiency(problem) * transition.efficiency
            + self.keep_reward * volume
        )
        earnings[-1] += problem.final_value(volume[-1])
        wasted = outlets.wasted(problem, transition.release, transition.efficiency)
        return earnings - self.spill_penalty * wasted


def _find_chains(dx: Array, dy: Array, gains: Array) -> _Chains | None:
    """Finds chains that gain, in one sweep over the periods. Arrays run by direction and period.

    The sweep keeps the best open chain that ends with the volume rising (`up`) and falling
    (`down`), as its gain per hm³. A direction with dy = 0 closes a chain, which is taken if it
    gains.
    """
    periods = dx.shape[1]
    chain, direction_index, size = [0] * periods, [0] * periods, [0.0] * periods
    starts, ends, count = dx.T.tolist(), dy.T.tolist(), 0
    choices: list[list[int]] = []

    def close(period: int, index: int) -> None:
        """Traces a chain back from its last period, and scales its largest move to 1."""
        nonlocal count
        count, scale, last = count + 1, 1.0, period
        while True:
            chain[period], direction_index[period], size[period] = count, index, scale
            if not (start := starts[period][index] * scale):
                break
            period -= 1
            index = choices[period][start < 0]
            scale = abs(start / ends[period][index])
        largest = max(size[period : last + 1])
        size[period : last + 1] = [one / largest for one in size[period : last + 1]]

    up = down = -inf
    for period, rates in enumerate(gains.T.tolist()):
        best, choice, closing, closer = [-inf, -inf], [0, 0], 0.0, None
        for index, (start, end, gain) in enumerate(
            zip(starts[period], ends[period], rates, strict=True)
        ):
            if start:
                gain += up * start if start > 0 else -down * start
            if end:
                if (gain := gain / abs(end)) > best[end < 0]:
                    best[end < 0], choice[end < 0] = gain, index
            elif start and gain > closing:
                closing, closer = gain, index
        choices.append(choice)
        up, down = best
        if closer is not None:
            close(period, closer)
            up = down = -inf
    if max(up, down) > 0:
        close(periods - 1, choices[-1][down > up])
    return _Chains(np.array(chain), np.array(direction_index), np.array(size)) if count else None


def _onto_curves(
    problem: Problem, volume: Array, boundaries: Boundaries, chains: _Chains, dx: Array
) -> Array:
    """A direction is only tangent to a curved boundary, so Newton's method returns each period to
    it.
    """
    at = chains.direction_index % len(boundaries.offset), np.arange(len(volume))
    a, b, c, d = (one[at] for one in boundaries.curve)
    by_start, by_end = boundaries.by_start[at], boundaries.by_end[at]
    tied = (chains.chain > 0) & (dx != 0) & (np.abs(by_start) > 1e-12)
    curved = tied & ((c != 0) | (d != 0))
    for _ in range(8 if curved.any() else 0):
        transition = physics.transition(
            problem, np.append(problem.initial_volume, volume[:-1]), volume
        )
        residuals = np.where(
            curved, a + b * transition.release + c / transition.efficiency + d * transition.fall, 0
        )
        if np.abs(residuals).max() <= problem.zero_tolerance:
            break
        shift = np.zeros(len(volume))
        for period in np.flatnonzero(tied).tolist():
            shift[period] = (
                -(residuals[period] + by_start[period] * shift[period - 1]) / by_end[period]
            )
        if not np.abs(shift).max() < problem.volume_scale:
            break
        volume = volume + shift
    return volume
