"""What a comparison comes to, in sentences, and both cases' warnings."""

from __future__ import annotations

from dataclasses import replace
from itertools import zip_longest

from alicura_xl.model.findings import Finding, grouped
from alicura_xl.model.text import Text, sentences
from alicura_xl.report import words
from alicura_xl.report.comparison.figures import Comparison
from alicura_xl.report.inputs import assumed_units


def headline(comparison: Comparison) -> Text:
    change, (ours, theirs) = comparison.change.benefit, comparison.totals
    money = comparison.a.case.currency
    if abs(change) <= comparison.tolerance:
        return Text(
            "A and B earn the same: {a:,.2f} {money}.",
            "A y B ganan lo mismo: {a:,.2f} {money}.",
            a=ours.benefit,
            money=money,
        )
    share: Text | str = ""
    if ours.benefit > comparison.tolerance:
        share = Text(
            " ({share} %)", " ({share} %)", share=words.percent(abs(change) / ours.benefit)
        )
    return Text(
        "B earns {size:,.2f} {money}{share} {more} than A: {b:,.2f} against {a:,.2f} {money}.",
        "B gana {size:,.2f} {money}{share} {more} que A: {b:,.2f} frente a {a:,.2f} {money}.",
        size=abs(change),
        money=money,
        share=share,
        more=Text("more", "más") if change > 0 else Text("less", "menos"),
        a=ours.benefit,
        b=theirs.benefit,
    )


def about_gaps(comparison: Comparison) -> Text:
    """A gap is how far a plan may be from the best one, so it limits what a change can show."""
    (low, high), gaps = comparison.change_range, comparison.a.gap + comparison.b.gap
    money = comparison.a.case.currency
    is_one_problem = all(one.for_studies for one in comparison.differences)
    if is_one_problem and abs(comparison.change.benefit) <= comparison.tolerance:
        return Text("Both pose the same problem.", "Ambos plantean el mismo problema.")
    if comparison.proven and gaps < 0.005 and not comparison.is_doubtful:
        return Text("Both plans are proven best.", "Ambos planes son óptimos demostrados.")
    size = Text(
        "The change is larger than the two plans' gaps, {gaps:,.2f} {money} together.",
        "El cambio supera las brechas de los dos planes, que suman {gaps:,.2f} {money}.",
        gaps=gaps,
        money=money,
    )
    if comparison.within_gaps:
        size = Text(
            "The change is smaller than the two plans' gaps, {gaps:,.2f} {money} together, so it "
            "may come from the solver and not from the inputs.",
            "El cambio es menor que las brechas de los dos planes, que suman {gaps:,.2f} {money}, "
            "y puede deberse al cálculo y no a los datos.",
            gaps=gaps,
            money=money,
        )
    between = Text(
        "Between the best possible plans, B − A is from {low:+,.2f} to {high:+,.2f} {money}.",
        "Entre los mejores planes posibles, B − A va de {low:+,.2f} a {high:+,.2f} {money}.",
        low=low,
        high=high,
        money=money,
    )
    return sentences(size, between)


def other_changes(comparison: Comparison) -> Text:
    energy, spilled, stored = (round(figure, 2) + 0.0 for figure in comparison.change[1:])
    return Text(
        "B − A: energy {energy:+,.2f} MWh, spill {spilled:+,.2f} hm³, final volume "
        "{stored:+,.2f} hm³.",
        "B − A: energía {energy:+,.2f} MWh, vertido {spilled:+,.2f} hm³, volumen final "
        "{stored:+,.2f} hm³.",
        energy=energy,
        spilled=spilled,
        stored=stored,
    )


def caveats(comparison: Comparison) -> list[Text]:
    """Why the change in benefit may not be money gained or lost."""
    a, b, found = comparison.a.case, comparison.b.case, []
    pairs = [(p.a, p.b) for p in comparison.plants if p.a and p.b]
    lakes = [(ours.plant.reservoir, theirs.plant.reservoir) for ours, theirs in pairs]
    if a.discount_rate != b.discount_rate:
        found.append(Text("the discount rate", "la tasa de descuento"))
    if any(ours.head_model != theirs.head_model for ours, theirs in lakes):
        found.append(Text("the head model", "el modelo de salto"))
    if any(
        (ours.final_water_value, set(ours.curve.final_values))
        != (theirs.final_water_value, set(theirs.curve.final_values))
        for ours, theirs in lakes
    ):
        found.append(Text("the final water value", "el valor final del agua"))
    if not found:
        return []
    return [
        Text(
            "The two benefits are not measured alike, since the cases differ in {what}.",
            "Los dos beneficios no se miden igual, porque los casos difieren en {what}.",
            what=found,
        )
    ]


def count_of_differences(comparison: Comparison) -> Text:
    count = len(comparison.differences)
    if not count:
        return Text("No input differs.", "Ningún dato difiere.")
    return Text(
        "Differences in the inputs: {count}.", "Diferencias en los datos: {count}.", count=count
    )


def assumptions(comparison: Comparison) -> list[Text]:
    """Each case's assumed units."""
    ours, theirs = (assumed_units(side.case.inputs) for side in (comparison.a, comparison.b))
    if ours and str(ours) == str(theirs):
        return [_labelled(["A", "B"], ours)]
    return [_labelled([side], text) for side, text in (("A", ours), ("B", theirs)) if text]


def _labelled(sides: list[str], text: Text) -> Text:
    return Text("In {sides}: {text}", "En {sides}: {text}", sides=sides, text=text)


def both_warnings(comparison: Comparison) -> list[Finding]:
    """Each says whose it is. They alternate, so that a list that is cut short shows both cases'."""
    alike: dict[str, tuple[Finding, list[str]]] = {}
    for pair in zip_longest(grouped(comparison.a.warnings), grouped(comparison.b.warnings)):
        for side, finding in zip(comparison.sides, pair, strict=True):
            if finding:
                alike.setdefault(finding.render("en"), (finding, []))[1].append(side)
    # With `members`, a finding is not grouped again, which would mix A's cells with B's.
    return [
        replace(
            one, message=_labelled(sorted(set(sides)), one.message), members=one.members or (one,)
        )
        for one, sides in alike.values()
    ]
