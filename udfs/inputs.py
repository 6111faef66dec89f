"""A cell function's inputs, each read and solved once however many cells ask."""

from __future__ import annotations

from collections import OrderedDict
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar, cast

from alicura_xl.jobs.cures import curing
from alicura_xl.jobs.typed_cells import InputCells
from alicura_xl.model.case import PlanningCase
from alicura_xl.model.cells import Grids
from alicura_xl.model.curve import Curve
from alicura_xl.model.findings import AlicuraError, Finding, InputError
from alicura_xl.model.text import Language, Text
from alicura_xl.read.case import read_case, read_curve_only
from alicura_xl.read.ranges import Block, read_curve_range, read_ranges
from alicura_xl.read.series.cache import SeriesCache
from alicura_xl.solve.engine import WARNING_GAP
from alicura_xl.solve.solution import CaseSolution, solve_case

if TYPE_CHECKING:
    from alicura_xl.studies.rule import Recommendation

REMEMBERED = 32  # sets of inputs; a Data Table or Goal Seek makes a new one at every step
RANGE_NAMES = ("prices", "inflows", "curve", "settings", "limits", "bands", "tailwater")

T = TypeVar("T")


class Inputs:
    """Everything is computed on first use, and a refusal is remembered like a result."""

    def __init__(
        self,
        read: Callable[..., PlanningCase],
        read_curve: Callable[[str | None], Curve],
        ranges: InputCells | None = None,
    ) -> None:
        self._read, self._read_curve, self.ranges = read, read_curve, ranges
        self._known: dict[str, Any] = {}

    def curve(self, plant: str | None = None) -> Curve:
        return self.once(f"curve {plant}", lambda: self._read_curve(plant))

    @property
    def case(self) -> PlanningCase:
        return self.once("case", self._whole_case)

    @property
    def open_case(self) -> PlanningCase:
        """The case as the rule reads it, which does without the horizon's later inflows."""
        return self.once("open case", lambda: self._read(open_future=True))

    def _whole_case(self) -> PlanningCase:
        """The same reading, unless it left something open: then the reader says what is missing."""
        with suppress(InputError):
            case = self.open_case
            if not case.is_open:
                return case
        return self._read()

    @property
    def solution(self) -> CaseSolution:
        """A river's bound is worked out only until the plan is seen to deserve no warning."""
        return self.once(
            "solution", lambda: self._run(partial(solve_case, gap=WARNING_GAP), self.case)
        )

    def recommendation(self, plant: int, *given: Any) -> Recommendation:
        """`given` is that plant's month, volume, inflow and price. Without them, all share one."""
        from alicura_xl.studies.rule import fit_rule

        rule = self.once("rule", lambda: self._run(fit_rule, self.open_case))
        key = f"decision {plant} {given}" if any(one is not None for one in given) else "decision"
        return self.once(key, lambda: rule.recommend(*given, plant=plant))

    def _run(self, job: Callable[[PlanningCase], T], case: PlanningCase) -> T:
        with curing(case, source=self.ranges):
            return job(case)

    def once(self, key: str, compute: Callable[[], T]) -> T:
        if key not in self._known:
            try:
                self._known[key] = compute()
            except AlicuraError as error:
                self._known[key] = error
        if isinstance(self._known[key], AlicuraError):
            raise self._known[key].with_traceback(None)
        return cast(T, self._known[key])


_recent: OrderedDict[str, Inputs] = OrderedDict()
_cache = SeriesCache()


def from_sheets(grids: Grids) -> Inputs:
    """The inputs of a whole workbook. The grids must not be changed afterwards."""
    read = partial(read_case, grids, cache=_cache)
    return _remember(grids, Inputs(read, partial(read_curve_only, grids)))


def from_ranges(ranges: Sequence[Block | None], language: Language = "en") -> Inputs:
    """The ranges of `RANGE_NAMES` in order, with `None` for one that was left out."""
    curve = ranges[2]

    def read(ranges: Sequence[Block | None] = ranges, open_future: bool = False) -> PlanningCase:
        prices, inflows, curve, settings, limits, bands, tailwater = [*ranges, None][:7]
        if prices and inflows and curve and settings:
            return read_ranges(
                prices,
                inflows,
                curve,
                settings,
                limits,
                bands,
                open_future=open_future,
                tailwater=tailwater,
            )
        message = Text(
            "Give prices, inflows, curve and settings together. Missing: {names}.",
            "Indique juntos prices, inflows, curve y settings. Falta: {names}.",
            names=[name for name, r in zip(RANGE_NAMES[:4], ranges, strict=False) if r is None],
        )
        raise InputError([Finding(message)], language)

    def read_curve(_plant: str | None) -> Curve:
        return read_curve_range(curve) if curve else read().plant.reservoir.curve

    return _remember(ranges, Inputs(read, read_curve, InputCells(ranges, read)))


def _remember(source: object, fresh: Inputs) -> Inputs:
    key = repr(source)  # exact for floats, and tells TRUE from 1 where equality does not
    inputs = _recent.setdefault(key, fresh)
    _recent.move_to_end(key)
    if len(_recent) > REMEMBERED:
        _recent.popitem(last=False)
    return inputs
