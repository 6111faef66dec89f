"""The table of limits: one row for each kind of limit that a plan must respect.

The sheet Limits, the solvers, the explanation of an infeasible case, the studies and the reports
all follow this table. A new kind also needs its physics: see docs/architecture.md.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, Literal

from alicura_xl.model.field import Field
from alicura_xl.model.text import Text
from alicura_xl.model.units import WATER, Quantity


class Restricts(Enum):
    """The quantity of one period that a limit restricts."""

    STORAGE = auto()  # the volume at the end of the period, hm³
    LEVEL_CHANGE = auto()  # the fall or rise of the level over the period, m
    RELEASE = auto()  # turbined plus spilled, hm³
    TURBINED = auto()  # hm³
    SPILLED = auto()  # hm³
    ENERGY = auto()  # MWh. It is efficiency × turbined volume, and so depends on the head.
    # The water turbined in the dear hours beyond an even flow, hm³. An even flow meets any limit
    # on it, so such a limit can never be the reason that a case has no plan.
    SHIFTED = auto()


@dataclass(frozen=True, eq=False)
class LimitRow:
    """What the rest of the package needs to know about a kind of limit.

    Attributes:
        sense: Whether the quantity must be at least the limit, or at most the limit.
        restricts: The quantity, which also gives the limit's unit.
        by_band: Whether the limit holds at every hour. It is still stated for the whole period,
            and each price band gets the share of it that the band has of the hours.
        columns: The columns of the sheet Limits that set it. An amount such as hm³ or MWh is read
            as that of a month, and a rate such as m³/s or MW is multiplied by the period's length.
        conflict: How the explanation of an infeasible case says that this limit is missed by
            {amount}, in English and Spanish. Without these words, the limit is taken as fixed and
            is only named among those in conflict.
        reluctance: The weight of a change to this limit in the search for the smallest cure. It is
            above 1 for the size of the works, which is harder to change than an operating rule.
        as_rate: Whether an operator thinks of it as a rate, so that a violation is also given in
            m³/s or MW.
    """

    sense: Literal["minimum", "maximum"]
    restricts: Restricts
    by_band: bool = False
    columns: tuple[Field, ...] = ()
    conflict: tuple[str, str] | None = None
    reluctance: float = 1.0
    as_rate: bool = False


_VOLUME, _LEVEL, _RATE = (Quantity.VOLUME,), (Quantity.LEVEL,), (Quantity.RATE,)
_CANNOT_RELEASE = (
    "the minimum release is {amount} hm³ more than can be released",
    "la erogación mínima supera en {amount} hm³ lo que se puede erogar",
)


class LimitKind(Enum):
    """The kinds of limit. Results list them in this order, so a new row goes last."""

    MIN_VOLUME = LimitRow(
        "minimum",
        Restricts.STORAGE,
        columns=(
            Field("minimum_volume", Text("Minimum volume", "Volumen mínimo"), _VOLUME),
            Field("minimum_level", Text("Minimum level", "Cota mínima"), _LEVEL, "nivel mínimo"),
        ),
        conflict=(
            "the minimum volume is {amount} hm³ above the maximum",
            "el volumen mínimo supera al máximo en {amount} hm³",
        ),
        reluctance=1.01,
    )
    MAX_VOLUME = LimitRow(
        "maximum",
        Restricts.STORAGE,
        columns=(
            Field("maximum_volume", Text("Maximum volume", "Volumen máximo"), _VOLUME),
            Field("maximum_level", Text("Maximum level", "Cota máxima"), _LEVEL, "nivel máximo"),
        ),
        reluctance=1.01,
    )
    MIN_RELEASE = LimitRow(
        "minimum",
        Restricts.RELEASE,
        columns=(
            Field(
                "minimum_release",
                Text("Minimum release", "Erogación mínima"),
                WATER,
                "erogado mínimo, volumen erogado mínimo",
            ),
        ),
        conflict=_CANNOT_RELEASE,
    )
    MAX_RELEASE = LimitRow(
        "maximum",
        Restricts.RELEASE,
        columns=(
            Field(
                "maximum_release",
                Text("Maximum release", "Erogación máxima"),
                WATER,
                "erogado máximo, volumen erogado máximo",
            ),
        ),
    )
    MAX_TURBINED = LimitRow(
        "maximum",
        Restricts.TURBINED,
        by_band=True,
        columns=(
            Field(
                "maximum_turbined_volume",
                Text("Maximum turbined volume", "Volumen turbinado máximo"),
                WATER,
                "maximum turbined, turbinado máximo",
            ),
        ),
        reluctance=1.03,
    )
    # The setting Spillway capacity or Maximum spilled volume gives this one.
    MAX_SPILLED = LimitRow("maximum", Restricts.SPILLED, by_band=True, reluctance=1.02)
    # The setting Installed power and the column Available power give this one.
    MAX_POWER = LimitRow("maximum", Restricts.ENERGY, by_band=True, reluctance=1.04, as_rate=True)
    MIN_FLOW = LimitRow(
        "minimum",
        Restricts.RELEASE,
        by_band=True,
        columns=(
            Field(
                "minimum_flow",
                Text("Minimum flow", "Caudal mínimo"),
                (Quantity.FLOW,),
                "environmental flow, caudal ecológico",
            ),
        ),
        conflict=_CANNOT_RELEASE,
        as_rate=True,
    )
    MIN_ENERGY = LimitRow(
        "minimum",
        Restricts.ENERGY,
        columns=(
            Field(
                "minimum_energy",
                Text("Minimum energy", "Energía mínima"),
                (Quantity.ENERGY, Quantity.POWER),
            ),
        ),
        conflict=(
            "the minimum energy is {amount} MWh more than can be generated",
            "la energía mínima supera en {amount} MWh lo que se puede generar",
        ),
    )
    MAX_FALL = LimitRow(
        "maximum",
        Restricts.LEVEL_CHANGE,
        columns=(
            Field(
                "maximum_fall",
                Text("Maximum fall", "Descenso máximo"),
                _RATE,
                "maximum drawdown, bajada máxima",
            ),
        ),
        conflict=(
            "the level would have to fall {amount} m more than it may",
            "la cota tendría que bajar {amount} m más de lo permitido",
        ),
    )
    MAX_RISE = LimitRow(
        "maximum",
        Restricts.LEVEL_CHANGE,
        columns=(
            Field("maximum_rise", Text("Maximum rise", "Ascenso máximo"), _RATE, "subida máxima"),
        ),
        conflict=(
            "the level would have to rise {amount} m more than it may",
            "la cota tendría que subir {amount} m más de lo permitido",
        ),
    )

    # The setting Pondage gives this one, or else the lake's usable volume. See solve/pondage.py.
    PONDAGE = LimitRow("maximum", Restricts.SHIFTED)

    # The solvers look limits up in their inner loops, and Enum's own hash is written in Python.
    __hash__ = object.__hash__

    def __init__(self, row: LimitRow) -> None:
        self.row = row
        self.restricts, self.by_band = row.restricts, row.by_band
        self.is_minimum = row.sense == "minimum"
        self.depends_on_head = row.restricts is Restricts.ENERGY
        self.can_conflict = row.restricts is not Restricts.SHIFTED
        units = {Restricts.ENERGY: "MWh", Restricts.LEVEL_CHANGE: "m"}
        self.unit = units.get(row.restricts, "hm³")
        self.unlimited = 0.0 if self.is_minimum else math.inf  # the value that restricts nothing

    def __repr__(self) -> str:
        return f"LimitKind.{self.name}"

    def __reduce_ex__(self, protocol: object) -> tuple[Any, ...]:
        """Pickles by name, since a copy of a row is not equal to the row."""
        return getattr, (LimitKind, self.name)


def kinds_restricting(*quantities: Restricts) -> tuple[LimitKind, ...]:
    return tuple(kind for kind in LimitKind if kind.restricts in quantities)


STORAGE_KINDS = kinds_restricting(Restricts.STORAGE)
RAMP_KINDS = kinds_restricting(Restricts.LEVEL_CHANGE)
HEAD_KINDS = kinds_restricting(Restricts.ENERGY)
KIND_OF_COLUMN = {column.key: kind for kind in LimitKind for column in kind.row.columns}
