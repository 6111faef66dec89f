"""What quantity a header names, so that it is not read as another."""

from __future__ import annotations

from alicura_xl.model.field import Field
from alicura_xl.model.text import Text
from alicura_xl.model.units import WATER, Quantity, Unit
from alicura_xl.read.cells.block import Log
from alicura_xl.read.cells.headers import CellText
from alicura_xl.read.cells.names import kinds_in, shown

_ROLES = {"inflow", "release", "losses", "storage"}


def role_of(wanted: Field) -> str:
    if Quantity.PRICE in wanted.quantities:
        return "price"
    if Quantity.FLOW not in wanted.quantities:
        return "storage"
    return {"flow": "inflow", "volume": "inflow", "losses": "losses"}.get(wanted.key, "release")


def _own(wanted: Field) -> set[str]:
    role = role_of(wanted)
    if role == "storage":
        return {role, "volume", "level"}
    return {role} if role == "price" else {role, "flow", "volume"}


def may_be(name: str, wanted: Field) -> bool:
    """Whether a header names this quantity, and no other."""
    kinds = kinds_in(name)
    return role_of(wanted) in kinds or (bool(kinds) and kinds <= _own(wanted))


def is_other(name: str, wanted: Field) -> bool:
    return bool(kinds_in(name)) and not may_be(name, wanted)


def check_name(named: CellText, wanted: Field, unit: Unit, log: Log, *, sure: bool = True) -> bool:
    """A written unit settles what a name leaves open. Unless `sure`, a doubt is a warning."""
    kinds, assumed = kinds_in(named.text), unit.is_assumed
    as_flow = unit.quantity is Quantity.FLOW
    measures = kinds & {"flow", "volume"} == {"volume" if as_flow else "flow"}
    as_energy = "energy" in kinds and unit.quantity in WATER
    other = is_other(named.text, wanted)
    if assumed and ((measures and unit.quantity in WATER) or as_energy or other):
        doubt = other and kinds <= {"release", "energy", "flow", "volume"} and not as_energy
        sure = sure and not (doubt and not measures)
    elif other and kinds & _ROLES:
        sure = sure and "storage" in kinds  # a plant's inflow may be the release of another
    else:
        return True
    message = Text(
        "“{name}” seems to be another quantity than “{wanted}” in {unit}. If the numbers belong "
        "here, head them “{wanted}” with their unit in brackets.",
        "«{name}» parece ser otra magnitud que «{wanted}» en {unit}. Si los números van aquí, "
        "titúlelos «{wanted}» con su unidad entre paréntesis.",
        name=shown(named.text),
        wanted=wanted.label,
        unit=unit.symbol,
    )
    if sure:
        return log.doubt(message, named.cell)
    log.warn(message, named.cell)
    return True
