"""One plant's planning problem, as the arrays and piecewise-linear curves that the solvers use."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np

from alicura_xl.model.case import Period, PlanningCase
from alicura_xl.model.curve import Array
from alicura_xl.model.limits import RAMP_KINDS, STORAGE_KINDS, LimitKind
from alicura_xl.solve import curves
from alicura_xl.solve.autodiff import Number, maximum
from alicura_xl.solve.draw_curves import DrawCurves
from alicura_xl.solve.polyline import Polyline
from alicura_xl.solve.pondage import PondRows, with_pond

# Levels for the limits on fall and rise come from a polyline this near the spline, in metres.
# It is coarser on longer horizons, where it would otherwise take most of the time.
_LEVEL_ERROR, _LEVEL_PERIODS = 4e-7, 120

# The fields of `Problem`, apart from the limits, that have a value for each period.
BY_PERIOD = (
    *("inflow", "price", "band_share", "band_factor", "band_premium"),
    *("discount", "hm3_per_m3s", "evaporation"),
)
# Those that are curves.
CURVE_FIELDS = ("efficiency", "final_value", "tailwater_loss", "area", "start_level", "end_level")


# A small change to a problem: the size, by period, of that to the inflow or to a kind of limit.
Change = dict[LimitKind | Literal["inflow"], Array]


class Scales(NamedTuple):
    """The sizes to which all tolerances are relative."""

    volume: float  # the largest volume or inflow, hm³
    value: float  # the most that one hm³ can earn or cost, $/hm³


def _limit(kind: LimitKind) -> Any:
    return property(lambda problem: problem.limit(kind))


@dataclass(frozen=True)
class Problem:
    """Arrays run by period, or by period and band.

    To alter a problem, use `changed` or `with_limits`, which keep `limits` and `scales` right.
    """

    initial_volume: float  # hm³
    inflow: Array  # hm³, net of losses
    limits: Mapping[LimitKind, Array]  # in each kind's unit; only the kinds that some period has
    price: Array  # $/MWh
    band_names: tuple[str, ...]
    band_share: Array  # of the period's hours; zero where a period lacks the band
    band_factor: Array
    band_premium: Array  # $/MWh
    discount: Array  # what 1 $ at the period's end is worth at the start of the plan
    hm3_per_m3s: Array  # the volume that a flow of 1 m³/s carries in the period
    evaporation: Array  # m
    efficiency: Polyline  # MWh/hm³, against the mean volume
    final_value: Polyline  # $, discounted, against the final volume
    tailwater_loss: Polyline | None = None  # MWh/hm³, against the mean release in m³/s
    # These curves against volume are None where no period needs them. The linear model puts
    # tangents in their place, which differ between the start and the end of a period.
    area: Any = None  # km²
    start_level: Any = None  # m
    end_level: Any = None
    scales: Scales | None = None  # those of a larger problem, if this one is a part of it
    draw_curves: DrawCurves | None = None  # of a small pond whose bands come from hourly prices

    # Short names for the limits that the formulas use most. `limit` gives any kind.
    min_volume = _limit(LimitKind.MIN_VOLUME)
    max_volume = _limit(LimitKind.MAX_VOLUME)
    min_release = _limit(LimitKind.MIN_RELEASE)
    max_release = _limit(LimitKind.MAX_RELEASE)
    max_turbined = _limit(LimitKind.MAX_TURBINED)
    max_spilled = _limit(LimitKind.MAX_SPILLED)
    max_power = _limit(LimitKind.MAX_POWER)
    min_flow = _limit(LimitKind.MIN_FLOW)
    min_energy = _limit(LimitKind.MIN_ENERGY)
    max_fall = _limit(LimitKind.MAX_FALL)
    max_rise = _limit(LimitKind.MAX_RISE)

    @classmethod
    def of(cls, case: PlanningCase, plant: int = 0) -> Problem:
        """The problem of one plant of a case, with that plant's own inflow."""
        periods, reservoir = case.plants[plant].periods, case.plants[plant].reservoir
        names = tuple(dict.fromkeys(band.name for period in periods for band in period.bands))
        bands = np.zeros((len(periods), len(names), 3))
        for index, period in enumerate(periods):
            for band in period.bands:
                bands[index, names.index(band.name)] = band.share, band.price_factor, band.premium
        limits = _tightest_limits(periods)
        days = np.array([period.span.days for period in periods])
        discount = (1 + case.discount_rate) ** (-days.cumsum() / 365)
        evaporation = np.array([period.evaporation.value for period in periods], dtype=float)
        final, level = curves.final_value_of(reservoir), None
        if np.isfinite([limits[kind] for kind in RAMP_KINDS]).any():
            exact_at = np.unique([limits[kind] for kind in STORAGE_KINDS])
            error = _LEVEL_ERROR * max(len(periods) / _LEVEL_PERIODS, 1)
            exact_at = np.append(exact_at, reservoir.initial_volume.value)
            level = curves.level_of(reservoir, exact_at, error)
        problem = cls(
            initial_volume=reservoir.initial_volume.value,
            inflow=np.array([p.inflow.value - p.losses.value for p in periods], dtype=float),
            limits=in_force(limits),
            price=np.array([p.price.value for p in periods], dtype=float),
            band_names=names,
            band_share=bands[..., 0],
            band_factor=bands[..., 1],
            band_premium=bands[..., 2],
            discount=discount,
            hm3_per_m3s=days * 86_400 / 1e6,
            evaporation=evaporation,
            efficiency=curves.efficiency_of(reservoir),
            final_value=Polyline(final.xs, final.ys * discount[-1]),
            tailwater_loss=curves.tailwater_loss_of(reservoir),
            area=curves.area_of(reservoir) if evaporation.any() else None,
            start_level=level,
            end_level=level,
        )
        if problem.has(LimitKind.PONDAGE):
            return with_pond(problem, [period.bands for period in periods])
        return problem

    def __len__(self) -> int:
        return len(self.inflow)

    def at(self, index: int | slice | np.ndarray) -> Problem:
        """Some of the periods, with the whole problem's scales and kinds of limit.

        A single index gives one period, whose fields are plain numbers.
        """
        arrays = {name: getattr(self, name)[index] for name in BY_PERIOD}
        limits = {kind: values[index] for kind, values in self.limits.items()}
        arrays["draw_curves"] = self.draw_curves and self.draw_curves.at(index)
        return replace(self, limits=limits, scales=self._scales, **arrays)

    def changed(self, **fields: Any) -> Problem:
        """A copy with other values. It has scales of its own, unless `scales` is among them."""
        fields["limits"] = in_force(fields.get("limits", self.limits))
        fields.setdefault("scales", None)
        return replace(self, **fields)

    def with_limits(self, limits: Mapping[LimitKind, Number], **fields: Any) -> Problem:
        """Returns a copy with other values for these kinds of limit. See `changed`."""
        return self.changed(limits={**self.limits, **limits}, **fields)

    def perturbed(self, limits: Mapping[LimitKind, Number], inflow: Number = None) -> Problem:
        """A copy with other values that keeps this problem's scales and its kinds of limit.

        The values may be `Directional`. A kind of limit that the problem lacks is left out.
        """
        limits = {kind: limits.get(kind, values) for kind, values in self.limits.items()}
        inflow = self.inflow if inflow is None else inflow
        return replace(self, inflow=inflow, limits=limits, scales=self._scales)

    def without_revenue(self) -> Problem:
        """Returns a copy with no prices and no final value, in which every plan earns zero."""
        zero = np.zeros_like(self.band_premium)
        return self.changed(price=zero[:, 0], band_premium=zero, final_value=Polyline.constant(0))

    def has(self, *kinds: LimitKind) -> bool:
        """Whether some period has a limit of any of these kinds."""
        return not self.limits.keys().isdisjoint(kinds)

    def limit(self, kind: LimitKind) -> Array:
        """Returns each period's limit. Where there is none, a minimum is zero and a maximum
        infinite.
        """
        values = self.limits.get(kind)
        return self._unlimited[kind.is_minimum] if values is None else values

    def is_limited(self, kind: LimitKind) -> np.ndarray:
        """Returns, for each period, whether it has a limit of this kind."""
        values = self.limit(kind)
        return np.asarray(values > 0 if kind.is_minimum else np.isfinite(values))

    def shares(self, kind: LimitKind) -> Array:
        """By period and row: the multiple of the limit that each of its constraints gets.

        A row with no share does not exist.
        """
        if kind is LimitKind.PONDAGE:
            return self.pond_rows.share
        return self.band_share if kind.by_band else np.ones((len(self), 1))

    @cached_property
    def days(self) -> Array:
        return self.hm3_per_m3s / 0.0864

    @cached_property
    def pond_rows(self) -> PondRows:
        return PondRows.of(self)

    @cached_property
    def has_draw_curve(self) -> np.ndarray:
        """Returns, for each period, whether a draw curve stands for its pond."""
        if self.draw_curves is None:
            return np.zeros(np.shape(self.discount), dtype=bool)
        return np.asarray(self.draw_curves.weights.any(axis=(-2, -1)))

    @property
    def draw_knots(self) -> Array:
        assert self.draw_curves
        return self.draw_curves.knots

    @cached_property
    def draw_table(self) -> Array:
        """The draw curves' weights for rows 0 and 1 of `merit_table`: by period, row, k, knot."""
        assert self.draw_curves
        weights = np.take_along_axis(self.draw_curves.weights, self.merit_order[..., None], -2)
        prices = np.take_along_axis(self.discounted_price, self.merit_order, -1)[..., None]
        return np.stack([weights, weights * (prices >= 0)], axis=-3).cumsum(axis=-2)

    @cached_property
    def _unlimited(self) -> tuple[Array, Array]:
        zero = 0.0 * self.discount
        return zero + np.inf, zero

    @cached_property
    def band_price(self) -> Array:
        """Each band's price in $/MWh: the period's price × the band's factor + its premium."""
        return self.band_factor * self.price[..., None] + self.band_premium

    @cached_property
    def discounted_price(self) -> Array:
        """Each band's price in $/MWh, as a present value."""
        return self.band_price * self.discount[..., None]

    @cached_property
    def merit_order(self) -> np.ndarray:
        """The indices of the bands, dearest first."""
        return np.argsort(-self.discounted_price, axis=-1, kind="stable")

    @cached_property
    def merit_table(self) -> Array:
        """By period, three rows with a column for each band k of the merit order.

        Row 0 is the share of the hours in bands 1 to k. Row 1 is the part of that which sells at
        no loss. Row 2 is the discounted price of band k less that of the next, or of zero.
        """
        prices = np.take_along_axis(self.discounted_price, self.merit_order, -1)
        shares = np.take_along_axis(self.band_share, self.merit_order, -1)
        paying = shares * (prices >= 0)
        rows = shares.cumsum(-1), paying.cumsum(-1), -np.diff(prices, append=0.0)
        return np.stack(rows, axis=-2)

    @cached_property
    def has_negative_price(self) -> bool:
        return bool((self.discounted_price < 0).any())

    @cached_property
    def least_release(self) -> Number:
        """The larger of the minimum release and the minimum flow, in hm³."""
        return maximum(self.min_release, self.min_flow)

    def turbine_capacity(self, efficiency: Number) -> Array:
        """The hm³ that the turbines pass at full output: min(max_turbined, max_power / η)."""
        return np.minimum(self.max_turbined, self.max_power / efficiency)

    @cached_property
    def release_capacity(self) -> Array:
        """A release (hm³) that no plan exceeds at any head, by rule or by size of the works."""
        turbines = self.turbine_capacity(self.efficiency_range[0])
        return np.minimum(self.max_release, turbines + self.max_spilled)

    @cached_property
    def efficiency_range(self) -> tuple[float, float]:
        """The lowest and the highest η, over all volumes and releases."""
        losses = self.tailwater_loss.ys if self.tailwater_loss else np.zeros(1)
        curve = self.efficiency.ys
        return float(curve.min() - losses.max()), float(curve.max() - losses.min())

    @property
    def efficiency_varies(self) -> bool:
        """Whether η changes with the volume or with the release."""
        return bool(self.tailwater_loss or self.efficiency.slopes.any())

    @cached_property
    def _scales(self) -> Scales:
        if self.scales:
            return self.scales
        volume = max(self.initial_volume, self.max_volume.max(), np.abs(self.inflow).max())
        turbined = float(np.abs(self.discounted_price).max()) * self.efficiency_range[1]
        value = max(turbined, float(np.abs(self.final_value.slopes).max()))
        return Scales(float(volume) or 1.0, value or 1.0)

    @property
    def volume_scale(self) -> float:
        """The largest volume or inflow, in hm³."""
        return self._scales.volume

    @property
    def value_scale(self) -> float:
        """The most that one hm³ can earn or cost, in $."""
        return self._scales.value

    @property
    def tolerance(self) -> float:
        """Volumes this close, in hm³, are equal."""
        return 1e-9 * self._scales.volume

    @property
    def feasibility_tolerance(self) -> float:
        """A limit that is violated by no more than this many hm³ counts as met."""
        return 1e-2 * self.tolerance

    @property
    def zero_tolerance(self) -> float:
        """A volume this small is rounding, and counts as zero."""
        return 1e-3 * self.tolerance

    @property
    def benefit_tolerance(self) -> float:
        """Benefits this close are equal. It is what `tolerance` can earn in all the periods."""
        return self.tolerance * self.value_scale * len(self)

    def hm3_per_unit(self, kind: LimitKind) -> float:
        """About how many hm³ one unit of a limit stands for, so that violations can be compared."""
        if kind.unit == "MWh":
            return 1 / self.efficiency_range[1]
        if kind.unit == "m" and self.end_level is not None:
            return 1 / float(self.end_level.slopes.mean())
        return 1.0


def in_force(limits: Mapping[LimitKind, Array]) -> dict[LimitKind, Array]:
    """The limits that restrict something in some period, in the order of the table of limits."""
    return {
        kind: limits[kind]
        for kind in LimitKind
        if kind in limits and np.not_equal(limits[kind], kind.unlimited).any()
    }


def _tightest_limits(periods: Sequence[Period]) -> dict[LimitKind, Array]:
    tightest = {kind: [kind.unlimited] * len(periods) for kind in LimitKind}
    for index, period in enumerate(periods):
        for limit in period.limits:
            values, tighter = tightest[limit.kind], max if limit.kind.is_minimum else min
            values[index] = tighter(values[index], limit.value)
    return {kind: np.array(values, dtype=float) for kind, values in tightest.items()}
