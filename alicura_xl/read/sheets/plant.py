"""Turns a plant's settings and tables into its reservoir and limits, filling in every default."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

from alicura_xl.model.case import HeadModel, Limit, Reading, Reservoir, Tailwater
from alicura_xl.model.layout import LIMITS
from alicura_xl.model.limits import KIND_OF_COLUMN, STORAGE_KINDS, LimitKind
from alicura_xl.model.settings import SETTINGS
from alicura_xl.model.spans import Span
from alicura_xl.model.text import Text
from alicura_xl.model.units import WATER, Quantity
from alicura_xl.read.sheets.amounts import Amount, combined
from alicura_xl.read.sheets.calendar import Piece, pieces_of
from alicura_xl.read.sheets.curve import CurveTable
from alicura_xl.read.sheets.limits.table import Limits
from alicura_xl.read.sheets.settings.values import Settings

FINAL = ("minimum_final_volume", "minimum_final_level")
_LABELS = {known.key: known.label for known in LIMITS.fields}


@dataclass
class PlantInputs:
    settings: Settings
    table: CurveTable
    tailwater: Tailwater | None
    rules: Limits
    stores: bool = True
    _known: dict[object, list[Limit]] = field(default_factory=dict)
    _stored: dict[tuple[Amount, Text], Limit] = field(default_factory=dict)

    @cached_property
    def efficiency(self) -> float:
        return self.settings.number("efficiency", self.table.curve.mean_efficiency)

    @cached_property
    def head_model(self) -> HeadModel:
        has_levels = self.stores and self.table.curve.has_levels
        is_paper = has_levels and self.settings.words.get("head_model") == "paper"
        return "paper" if is_paper else "curve"

    def stored(self, kind: LimitKind, name: Text, amount: Amount) -> Limit:
        """A volume or a level as a limit. Each level goes through the curve once."""
        if (amount, name) not in self._stored:
            volume = amount.number
            if amount.quantity is Quantity.LEVEL:
                volume = float(self.table.curve.volume_at(volume))
            self._stored[amount, name] = amount.stored(kind, name, volume)
        return self._stored[amount, name]

    @cached_property
    def volume_limits(self) -> list[Limit]:
        """The minimum and maximum volumes of the settings, or else the ends of the curve."""
        table, limits = self.table, []
        low, high = table.curve.volumes[0], table.curve.volumes[-1] if self.stores else 0.0
        for side, kind, end, cell in (
            ("minimum", LimitKind.MIN_VOLUME, low, table.bottom),
            ("maximum", LimitKind.MAX_VOLUME, high, table.top),
        ):
            keys = (f"{side}_volume", f"{side}_level") if self.stores else ()
            amounts = ((SETTINGS[key].label, self.settings.amount(key)) for key in keys)
            given = [self.stored(kind, name, amount) for name, amount in amounts if amount]
            for limit in given:  # a change of unit may leave it a hair beyond the curve
                within = min(max(limit.value, low), high)
                limits.append(limit._replace(value=within) if table.holds(limit.value) else limit)
            if not given:
                limits.append(Limit(kind, end, SETTINGS[f"{side}_volume"].label, cell, unit=None))
        return limits

    @cached_property
    def final_limits(self) -> dict[str, Limit]:
        if not self.stores:
            return {}
        limits, settings = {}, self.settings
        for key in FINAL:
            name, amount = SETTINGS[key].label, settings.amount(key)
            if amount:
                limits[key] = self.stored(LimitKind.MIN_VOLUME, name, amount)
            elif key in settings.words and self.initial_volume:
                volume, quantity = self.initial_volume.value, SETTINGS[key].quantities[0]
                level = float(self.table.curve.level_at(volume))
                if not self.table.curve.has_levels:  # "initial" says the same of the volume
                    quantity = Quantity.VOLUME
                number = level if quantity is Quantity.LEVEL else volume
                bare = settings.bare[key] if quantity in SETTINGS[key].quantities else None
                amount = Amount(number, quantity, settings.rows.cell(key), bare)
                limits[key] = amount.stored(LimitKind.MIN_VOLUME, name, volume)
        return limits

    @cached_property
    def initial_volume(self) -> Reading | None:
        if not self.stores:
            return Reading(0.0)
        return self.settings.numbers.get("initial_volume") or self.initial_by_level

    @cached_property
    def initial_by_level(self) -> Reading | None:
        level = self.settings.numbers.get("initial_level")
        return level and Reading(float(self.table.curve.volume_at(level.value)), level.cell)

    def reservoir(self, initial_volume: Reading) -> Reservoir:
        curve, settings = self.table.curve, self.settings
        level = curve.mean_level
        return Reservoir(
            curve,
            initial_volume,
            self.efficiency,
            self.head_model,
            settings.number("head_constant", curve.mean_efficiency / level if level > 0 else 0.0),
            settings.number("final_water_value", 0.0),
            settings.numbers.get("installed_power"),
            self.tailwater,
            self.stores,
            self.table.has_efficiency,
        )

    def given(self, first: Span) -> dict[str, Reading]:
        """Returns the numbers of the settings, for the reports.

        A monthly volume that was entered as a flow is that of the first month, and "initial" is its
        number.
        """
        given, month = dict(self.settings.numbers), first.month
        for key, reading in given.items():
            if SETTINGS[key].quantities == WATER and (amount := self.settings.amount(key)):
                volume = amount.over(Piece(month.first, month.days, month.days))
                given[key] = Reading(volume, reading.cell)
        for key, limit in self.final_limits.items():
            level = float(self.table.curve.level_at(limit.value))
            given.setdefault(key, Reading(level if "level" in key else limit.value, limit.cell))
        return given

    def pieces(self, span: Span) -> list[Piece]:
        return pieces_of(span, self.rules.columns.values())

    def limits(self, pieces: list[Piece], is_last: bool = False) -> tuple[Limit, ...]:
        """Returns the limits of the period that these pieces make up."""
        parts = []
        for piece in pieces:  # days as many and under the same rows have the same limits
            rows = tuple(column.at(piece.first) for column in self.rules.columns.values())
            key = piece.days, piece.month_days, is_last, rows
            if key not in self._known:
                self._known[key] = self._limits(piece, is_last)
            parts.append((piece, self._known[key]))
        return combined(parts)

    def _limits(self, piece: Piece, is_last: bool) -> list[Limit]:
        turbines = self._setting("maximum_turbined_volume", LimitKind.MAX_TURBINED, piece)
        turbines = turbines or self._setting(
            "installed_power", LimitKind.MAX_TURBINED, piece, 1 / self.efficiency
        )
        found = (
            *self.volume_limits,
            turbines,
            self._setting("maximum_spilled_volume", LimitKind.MAX_SPILLED, piece)
            or self._setting("spillway_capacity", LimitKind.MAX_SPILLED, piece),
            self._release(turbines, piece),
            *(self.final_limits.values() if is_last else ()),
            *self._columns(piece),
        )
        limits = [limit for limit in found if limit]
        # The paper's model counts energy by the level above the sea, so no MW can cap it.
        if self.head_model == "curve":
            limits += filter(None, [self._setting("installed_power", LimitKind.MAX_POWER, piece)])
        return limits + list(self._available(limits, piece))

    @cached_property
    def _amounts(self) -> dict[str, Amount | None]:
        return {key: self.settings.amount(key) for key in self.settings.numbers}

    def _setting(self, key: str, kind: LimitKind, piece: Piece, times: float = 1.0) -> Limit | None:
        amount = self._amounts.get(key)
        return amount and amount.passing(kind, SETTINGS[key].label, piece, times)

    def _release(self, turbines: Limit | None, piece: Piece) -> Limit | None:
        key, settings = "release_limit", self.settings
        if turbines and settings.words.get(key) == "turbine capacity":
            cell, days = settings.rows.cell(key), piece.days
            amount = Amount(turbines.value, Quantity.VOLUME, cell, settings.bare[key], 0)
            monthly = amount._replace(number=turbines.value * piece.month_days / days)
            limit = monthly.passing(LimitKind.MAX_RELEASE, SETTINGS[key].label, piece)
            return limit._replace(value=turbines.value, follows=((turbines, 1.0),))
        return self._setting(key, LimitKind.MAX_RELEASE, piece)

    def _columns(self, piece: Piece) -> Iterator[Limit]:
        for key, column in self.rules.columns.items():
            if key in KIND_OF_COLUMN and (amount := column.at(piece.first)):
                kind, name = KIND_OF_COLUMN[key], _LABELS[key]
                stored = kind in STORAGE_KINDS
                yield (
                    self.stored(kind, name, amount) if stored else amount.passing(kind, name, piece)
                )

    def _available(self, others: list[Limit], piece: Piece) -> Iterator[Limit]:
        """Yields the limits of an outage, which takes power and its share of the flow away."""
        amount, name = self.rules.at("available_power", piece.first), _LABELS["available_power"]
        if amount is None or amount.bare is None:
            return
        installed = self.settings.number("installed_power", 0.0)
        turbines = next((limit for limit in others if limit.kind is LimitKind.MAX_TURBINED), None)
        flow = turbines.value if turbines else None
        hours, is_capped = 24 * piece.days, self.head_model == "curve"
        # What 1 % and 1 MW allow.
        each: dict[LimitKind, dict[Quantity, float]] = {
            LimitKind.MAX_POWER: {},
            LimitKind.MAX_TURBINED: {},
        }
        if is_capped:
            each[LimitKind.MAX_POWER][Quantity.POWER] = hours
        if is_capped and installed:
            each[LimitKind.MAX_POWER][Quantity.PERCENT] = hours * installed / 100
        if flow is not None:
            each[LimitKind.MAX_TURBINED][Quantity.PERCENT] = flow / 100
        if flow is not None and (installed or not is_capped):
            by_power = flow / installed if installed else hours / self.efficiency
            each[LimitKind.MAX_TURBINED][Quantity.POWER] = by_power
        for kind, sizes in each.items():
            if amount.quantity in sizes:
                per_unit = amount.bare.factor * sizes.get(amount.bare.quantity, 0.0)
                own = amount if amount.bare.quantity in sizes else amount._replace(bare=None)
                limit = own.limit(kind, name, amount.number * sizes[amount.quantity], per_unit)
                yield self._scaled_by_works(limit, amount.quantity, turbines, piece)

    def _scaled_by_works(
        self, outage: Limit, given_as: Quantity, turbines: Limit | None, piece: Piece
    ) -> Limit:
        """A share of the plant grows with the plant, and a MW is a smaller share of it."""
        power = self._setting("installed_power", LimitKind.MAX_POWER, piece)
        if given_as is Quantity.PERCENT:
            parts = [(power if outage.kind is LimitKind.MAX_POWER else turbines, 1)]
        else:
            is_scaled = outage.kind is LimitKind.MAX_TURBINED and power
            parts = [(turbines, 1), (power, -1)] if is_scaled else []
        follows = (
            (one, sign * outage.value / one.value) for one, sign in parts if one and one.value
        )
        return outage._replace(follows=tuple(follows))

    @property
    def follows_calendar(self) -> bool:
        """Whether the case depends on which months it is in."""
        numbers = self.settings.numbers
        flows = {k for k, unit in self.settings.units.items() if unit.quantity is Quantity.FLOW}
        if "maximum_spilled_volume" in numbers:
            flows.discard("spillway_capacity")
        by_power = "installed_power" in numbers and "maximum_turbined_volume" not in numbers
        return bool(flows or by_power or self.tailwater or self.rules.follow_calendar)
