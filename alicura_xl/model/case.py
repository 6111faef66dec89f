"""A planning case: one plant or a river of several, over a run of periods.

Volumes are in hm³, levels in m, energy in MWh, and money in the user's currency.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

from alicura_xl.model.cells import Cell, Grids
from alicura_xl.model.curve import Curve
from alicura_xl.model.findings import Finding
from alicura_xl.model.inputs import InputRead
from alicura_xl.model.limits import LimitKind
from alicura_xl.model.spans import Span
from alicura_xl.model.text import Language, Text

HeadModel = Literal["paper", "curve"]


class Reading(NamedTuple):
    """A number in the model's units, with the cell that it came from."""

    value: float
    cell: Cell | None = None


UNKNOWN = Reading(float("nan"))  # an inflow or a price still to come; only the studies accept it


class Limit(NamedTuple):
    """One limit on one period, with the cell that set it.

    One cell may set several: `Available power` limits both the power and the turbines' flow.
    """

    kind: LimitKind
    value: float  # in the unit of its kind
    name: Text  # the setting or column, capitalised: "Maximum level"
    cell: Cell | None = None
    entered_as: Literal["volume", "level", "flow", "power", "energy", "rate"] = "volume"
    # The unit of a bare number typed in the cell. It is None where no cure may change that cell,
    # as for the ends of the curve.
    unit: str | None = "hm³"
    typed: float = 0.0  # the cell's number, in that unit
    per_unit: float = 0.0  # what one more of that unit adds to `value`; 0 for a level
    others: tuple[Limit, ...] = ()  # the same limit, by each other cell that sets some of its days
    # The limits that this one is worked out from, each with what one more of its `value` adds.
    follows: tuple[tuple[Limit, float], ...] = ()
    is_partial: bool = False  # whether `cell` holds on only some of the period's days


class Band(NamedTuple):
    """Some of a period's hours, which sell at the period's price × `price_factor` + `premium`."""

    name: str
    share: float  # of the period's hours, and so of its turbine capacity
    price_factor: float
    premium: float = 0.0  # of a band made from prices, whose mean may be zero
    # When such a band's hours fall: the start and end of each run, as shares of the period.
    # A typed band has none, and is taken as one block a day.
    runs: tuple[tuple[float, float], ...] = ()


ALL_DAY = (Band("", 1.0, 1.0),)


@dataclass(frozen=True)
class Period:
    """One step of the horizon at one plant. Every limit applies, so the tightest of a kind counts.

    There is always a MIN_VOLUME, a MAX_VOLUME and a MAX_TURBINED. The last period also carries the
    minimum final volume, as a second MIN_VOLUME.
    """

    span: Span
    price: Reading
    inflow: Reading
    limits: tuple[Limit, ...]
    losses: Reading = Reading(0.0)  # noqa: RUF009 (immutable)
    bands: tuple[Band, ...] = ALL_DAY  # shares are positive and sum to 1
    evaporation: Reading = Reading(0.0)  # noqa: RUF009 (immutable); m, over the lake's area

    def tightest(self, kind: LimitKind) -> list[Limit]:
        """The tightest limit of this kind, followed by any that coincide with it."""
        limits = [limit for limit in self.limits if limit.kind is kind]
        limits.sort(key=lambda limit: limit.value, reverse=kind.is_minimum)
        return [
            limit
            for limit in limits
            if abs(limit.value - limits[0].value) <= 1e-9 * abs(limits[0].value)
        ]


class Tailwater(NamedTuple):
    """The river's level below the plant, against the period's mean release.

    It is linear between rows, and constant beyond the first and the last.
    """

    flows: tuple[float, ...]  # m³/s, rising
    levels: tuple[float, ...]  # m, never falling
    losses: tuple[float, ...]  # MWh/hm³ off the curve's efficiency, which stays positive


@dataclass(frozen=True)
class Reservoir:
    """A plant's lake and works, apart from the limits that may vary by period."""

    curve: Curve
    initial_volume: Reading
    efficiency: float  # of the linear model, MWh/hm³
    head_model: HeadModel = "curve"
    head_constant: float = 0.0  # k of the paper's head model, MWh/(hm³·m)
    final_water_value: float = 0.0  # per hm³
    installed_power: Reading | None = None  # MW; its cap is among the periods' limits
    tailwater: Tailwater | None = None
    stores: bool = True  # False in a cascade's run-of-river plant, whose volume limits are both 0
    has_efficiency: bool = True  # False in a lake with no turbines and none given: 1 stands in

    @property
    def has_levels(self) -> bool:
        return self.stores and self.curve.has_levels


class ActualPeriod(NamedTuple):
    """What the plant really did; the volume is that at the end of the period."""

    turbined: Reading
    spilled: Reading
    volume: Reading


@dataclass(frozen=True)
class History:
    """A plant's whole records, which only the studies use. Their spans fit the horizon's."""

    inflows: Mapping[Span, Reading] = field(default_factory=dict)
    prices: Mapping[Span, Reading] = field(default_factory=dict)
    actual: Mapping[Span, ActualPeriod] = field(default_factory=dict)


@dataclass(frozen=True)
class Plant:
    """One plant over the horizon. Its inflows are its own, without the water from plants above."""

    reservoir: Reservoir
    periods: tuple[Period, ...]
    name: str = ""
    history: History = field(default_factory=History)
    # The numeric settings that the user filled in, by key: "initial_level", "installed_power"…
    given: Mapping[str, Reading] = field(default_factory=dict)
    warnings: tuple[Finding, ...] = ()  # those of the case's warnings that are about this plant
    has_inflow: bool = True  # False for a plant of a river that was given none of its own
    cell: Cell | None = None  # of its name on the sheet Plants

    @cached_property
    def spans(self) -> list[Span]:
        return [period.span for period in self.periods]

    @property
    def has_end_condition(self) -> bool:
        """Whether the user gave the water that is left at the end a value or a minimum."""
        valued = self.reservoir.final_water_value or any(self.reservoir.curve.final_values)
        return bool(valued or self.given.keys() & {"minimum_final_volume", "minimum_final_level"})


@dataclass(frozen=True)
class StudySettings:
    price_factors: tuple[float, ...] = (1.0,)
    price_uncertainty: float = 0.0  # standard deviation of a month's price, as a share of it
    use_flagged_history: bool = False  # keep the months that Checks calls gross errors


@dataclass(frozen=True)
class PlanningCase:
    """All that a workbook says. A single plant is a river of one.

    The plants share their periods, and each is listed before the one that it flows into.
    """

    plants: tuple[Plant, ...]
    flows_into: tuple[int | None, ...] = (None,)  # by plant: the index of the next one down
    name: str = ""  # for titles
    language: Language = "en"
    currency: str = "$"
    discount_rate: float = 0.0  # a year, as a share
    study: StudySettings = field(default_factory=StudySettings)
    inflows_are_totals: bool = False  # as they were entered; the plants' own are never totals
    example: str | None = None  # "paper" and "printed" get the Paper check sheet
    warnings: tuple[Finding, ...] = ()  # from the reader and the checks, most pressing first
    inputs: tuple[InputRead, ...] = ()  # what was understood
    other_sheets: tuple[str, ...] = ()  # the user's own, which are not read
    grids: Grids = field(default_factory=dict, repr=False)  # the input sheets as they were read
    # The same sheets without what was set aside, as a note in an older format may be.
    applied_grids: Grids = field(default_factory=dict, repr=False, compare=False)

    @property
    def is_river(self) -> bool:
        """Whether there are several plants."""
        return len(self.plants) > 1

    @property
    def plant(self) -> Plant:
        """The only plant. Code that asks this of a river is at fault, and gets a ValueError."""
        [plant] = self.plants
        return plant

    @property
    def spans(self) -> list[Span]:
        return self.plants[0].spans

    @property
    def is_open(self) -> bool:
        """Whether an inflow or a price of the horizon is still to come."""
        lasts = [plant.periods[-1] for plant in self.plants]
        return any(UNKNOWN in (last.inflow, last.price) for last in lasts)

    def gauged_above(self, plant: int) -> list[int]:
        """On each branch above a plant, the nearest plant that was given inflows."""
        above = [other for other, into in enumerate(self.flows_into) if into == plant]
        return [
            nearest
            for other in above
            for nearest in ([other] if self.plants[other].has_inflow else self.gauged_above(other))
        ]

    def at_plant(self, name: Text, plant: int) -> Text:
        """A name for a message, followed in a river by the plant that it belongs to."""
        if not self.is_river:
            return name
        fields = {"name": name, "plant": self.plants[plant].name}
        return Text("{name} at {plant}", "{name} en {plant}", **fields)

    def by_urgency(self, findings: Iterable[Finding]) -> list[Finding]:
        """Sorts findings: first those that bear on the plan, and among equals the gross ones."""
        return sorted(
            findings, key=lambda finding: (not self.in_horizon(finding), not finding.gross)
        )

    def in_horizon(self, finding: Finding) -> bool:
        """Whether a finding bears on the plan; one without a month does, unless it is quiet."""
        span, first, last = finding.month, self.spans[0], self.spans[-1]
        inside = span is None or (span.last >= first.first and span.first <= last.last)
        return inside and not (finding.quiet or finding.for_studies)
