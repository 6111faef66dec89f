"""The columns and rows of the river's linearised programs, which are the same at every plan."""

from __future__ import annotations

from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from alicura_xl.model.curve import Array
from alicura_xl.model.limits import LimitKind
from alicura_xl.solve import physics
from alicura_xl.solve.cascade.extensive_form import ExtensiveForm, NodePlan
from alicura_xl.solve.polyline import Polyline, Tangents

# These restrict one variable each, so they are its bounds, and no step can violate them.
COLUMN_KINDS = (
    LimitKind.MIN_VOLUME,
    LimitKind.MAX_VOLUME,
    LimitKind.MAX_TURBINED,
    LimitKind.MAX_SPILLED,
)
# The curves of `Problem` by their argument: the mean volume, the mean flow and the final volume.
CURVES = (("efficiency", "area"), ("tailwater_loss",), ("final_value",))


class ProgramLayout:
    """Numbers the columns and rows of the programs of an extensive form.

    Each node has columns for its end volume, and for what it turbines and spills. For each argument
    of a curve that is not constant there, it also has two `deviations`: how far that argument moves
    up, and down. `arguments` lists those of `CURVES` that are in use, and `is_curved` marks their
    nodes.

    The rows are the water balances, then the limits of `row_kinds` in turn, and then the rows that
    define the deviations.
    """

    def __init__(self, nodes: ExtensiveForm) -> None:
        self.nodes, problem, count = nodes, nodes.problem, len(nodes)
        self.bands = bands = problem.band_share.shape[1]
        spills = bands if bands > 1 and problem.has(LimitKind.MIN_FLOW) else 1
        self.row_kinds = [kind for kind in problem.limits if kind not in COLUMN_KINDS]
        # By argument and plant: the breakpoints of its curves, or None if they are all constant.
        self.breakpoints = [
            [_breakpoints([getattr(plant, name) for name in names]) for plant in nodes.river.plants]
            for names in CURVES
        ]
        is_curved = np.array([[one is not None for one in row] for row in self.breakpoints])[
            :, nodes.plant
        ]
        is_curved[2] &= nodes.is_last
        self.arguments = np.flatnonzero(is_curved.any(axis=1)).tolist()
        self.is_curved = is_curved[self.arguments]
        # A node's variables: start, end, turbined, spilled, then up and down for each argument.
        used = np.vstack(
            [np.ones((1 + bands + spills, count), dtype=bool), self.is_curved.repeat(2, 0)]
        )
        own = np.where(used, used.cumsum().reshape(used.shape) - 1, -1)
        self.columns, self.count = np.vstack([nodes.before, own]), int(used.sum())
        self.turbined = self.columns[2 : 2 + bands]
        self.spilled = self.columns[2 + bands : 2 + bands + spills]
        self.deviations = self.columns[2 + bands + spills :].reshape(-1, 2, count)
        self.spill_share = problem.band_share.T if spills > 1 else np.ones((1, count))
        self.hm3_per_unit = {kind: nodes.hm3_per_unit(kind) for kind in self.row_kinds}
        self.plant = np.broadcast_to(nodes.plant, used.shape)[used]  # by column

        # By kind of limit: the node, the band and the share of each row, and the rows' numbers.
        self.cells: dict[LimitKind, tuple[np.ndarray, np.ndarray, Array]] = {}
        self.rows, self.row_node = dict[LimitKind, np.ndarray](), np.arange(count)
        for kind in self.row_kinds:
            shares = problem.shares(kind)
            node, band = np.nonzero(shares * problem.is_limited(kind)[:, None])
            self.cells[kind] = node, band, shares[node, band]
            self.rows[kind] = len(self.row_node) + np.arange(len(node))
            self.row_node = np.append(self.row_node, node)

        self._violations: WeakKeyDictionary[NodePlan, Array] = WeakKeyDictionary()
        self.lower, self.upper = np.zeros(self.count), np.full(self.count, np.inf)
        self.lower[:count], self.upper[:count] = problem.min_volume, problem.max_volume
        for kind in (LimitKind.MAX_TURBINED, LimitKind.MAX_SPILLED):
            columns, shares = self.limited(kind)
            self.upper[columns] = np.where(shares > 0, problem.limit(kind), 0) * shares

    def limited(self, kind: LimitKind) -> tuple[np.ndarray, Array]:
        """The columns that one of `COLUMN_KINDS` restricts, by band and node, and their shares."""
        if kind is LimitKind.MAX_TURBINED:
            return self.turbined, self.nodes.problem.band_share.T
        if kind is LimitKind.MAX_SPILLED:
            return self.spilled, self.spill_share
        return self.columns[1:2], np.ones((1, len(self.nodes)))

    def point_of(self, values: Array) -> NodePlan:
        """The plan that a solution's columns describe."""
        nodes, values = self.nodes, values[: self.count].clip(self.lower, self.upper)
        outlets = values[self.turbined].T, values[self.spilled].sum(axis=0)
        return NodePlan(nodes.problem, values[: len(nodes)], *outlets, nodes)

    def violations(self, point: NodePlan) -> Array:
        """Returns, for each row of a balance or a limit, how far the plan violates it, as hm³, or
        else zero.
        """
        if point not in self._violations:  # the step's search asks about each plan several times
            parts = [np.abs(point.imbalance)]
            for kind, (node, band, share) in self.cells.items():
                amount = physics.CONSTRAINTS[kind](point.operation).reshape(len(self.nodes), -1)
                excess = amount[node, band] - point.problem.limit(kind)[node] * share
                excess = excess * self.hm3_per_unit[kind][node]
                parts.append(-excess if kind.is_minimum else excess)
            found = np.concatenate(parts)
            self._violations[point] = np.where(found > point.problem.zero_tolerance, found, 0.0)
        return self._violations[point]

    def is_feasible(self, point: NodePlan) -> bool:
        return bool(self.violations(point).max() <= point.problem.tolerance)


def _breakpoints(lines: list[Any]) -> Array | None:
    """The curves' breakpoints with an infinity at each end; None if the curves are all constant."""
    lines = [line for line in lines if line and (isinstance(line, Tangents) or line.slopes.any())]
    if not lines:
        return None
    breakpoints = [line.breakpoints for line in lines if isinstance(line, Polyline)]
    return np.unique(np.concatenate([[-np.inf, np.inf], *breakpoints]))
