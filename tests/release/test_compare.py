"""The comparison can fail, and a correction cannot hide a move."""

import pytest

from tests.release.compare import compare, first_record, pinned

HEADERS, APRIL, MAY = ["Month", "Volume", "Spilled"], ["Apr", 10.0, 0.0], ["May", 20.0, 0.0]
WARNING = {"cell": "Limits!B2", "month": "1994-04", "amount": 2.0, "message": "Too low."}


def seen(*rows, sheet="Plan", status=0, warnings=(WARNING,), **more):
    table = {str(number): row for number, row in enumerate(rows or (HEADERS, APRIL, MAY), 1)}
    data = {"benefit": 1e8, "gap": 1e-9, "warnings": list(warnings), **more}
    return {"exit": status, "json": data, "sheets": {sheet: table}}


@pytest.mark.parametrize(
    "today",
    [
        seen(benefit=1e8 + 50, gap=9e-7, cures=[]),
        seen([*HEADERS, "Power"], [*APRIL, 1], [*MAY, 2], ["Total", 30]),
        seen(warnings=[WARNING | {"cell": None}, WARNING | {"message": "Reworded."}]),
    ],
)
def test_additions_and_rewording_pass(today):
    assert compare(pinned(seen()), today) == ([], pinned(seen()))


@pytest.mark.parametrize(
    "today",
    [
        seen(benefit=1e8 + 200),
        seen(gap=2e-6),
        seen(HEADERS, APRIL, ["May", 20.0, "∞"]),
        seen(warnings=[]),
        seen(warnings=[WARNING | {"amount": 3.0}]),
    ],
)
def test_a_changed_result_fails_until_it_is_corrected(today):
    (difference,), corrected = compare(pinned(seen()), today)
    assert difference.is_result
    assert corrected == pinned(today)


@pytest.mark.parametrize(
    "today",
    [
        seen(*([row[0], row[2], row[1]] for row in (HEADERS, APRIL, MAY))),
        seen([], HEADERS, APRIL, MAY),
        seen(HEADERS, MAY, APRIL),
        seen(HEADERS, APRIL, ["May", None, 0.0]),
        seen(sheet="The plan"),
        seen(status=1),
        seen(warnings=[{"cell": "Limits!B2", "month": "1994-04", "amount": 2.0}]),
    ],
)
def test_a_move_a_rename_or_a_removal_cannot_be_corrected(today):
    assert not all(difference.is_result for difference in compare(pinned(seen()), today)[0])


def test_which_limits_bind_can_be_corrected():
    today = seen(HEADERS, MAY, sheet="Limit values")
    differences, corrected = compare(pinned(seen(sheet="Limit values")), today)
    assert differences and all(difference.is_result for difference in differences)
    assert corrected == pinned(today)


def test_a_figure_in_a_sentence_is_noticed_and_can_be_corrected():
    def saying(sentence):
        words = {"Plan": {"A2": "Apr", "A5": sentence}}
        return seen(HEADERS, APRIL, MAY, [], [sentence]) | {"words": words}

    record = first_record(saying("Release 20 hm³."))
    assert record["words"] == {"Plan": {"A5": "Release 20 hm³."}}
    (difference,), corrected = compare(record, saying("Release 40 hm³."))
    assert difference.is_result and corrected == first_record(saying("Release 40 hm³."))


def test_an_argument_may_become_optional_but_not_go_or_become_required():
    recorded = {"required": "a b", "defaults": {}}
    assert not compare(recorded, {"required": "a", "defaults": {"b": "None"}})[0]
    assert compare(recorded, {"required": "a", "defaults": {}})[0]
    assert compare(recorded, {"required": "a b c", "defaults": {}})[0]
