import pytest

from conformance.backends.comparison.compare import compare
from tests.helpers import basal

ONE, TWO = basal("10:00"), basal("11:00")


def fields(expected, stored):
    stored = [{"id": f"id-{n}"} | record for n, record in enumerate(stored)]
    return [(d.field, d.expected, d.stored) for d in compare(expected, stored).differences]


@pytest.mark.parametrize(
    "change",
    [
        {"time": "2024-01-15T10:00:00Z"},
        {"time": "2024-01-15T12:00:00.000000+02:00"},
        {"duration": 3600000.0},
        {"_active": True, "createdTime": "2024-02-02T00:00:00Z"},
        {"annotations": []},
    ],
)
def test_what_means_the_same_is_the_same(change):
    assert fields([ONE, TWO], [TWO, ONE | change]) == []


@pytest.mark.parametrize(
    ("change", "difference"),
    [
        ({"rate": 1.001}, ("rate", "1.0", "1.001")),
        ({"rate": True}, ("rate", "1.0", "true")),
        ({"rate": "1.0"}, ("rate", "1.0", '"1.0"')),
        ({"rate": None}, ("rate", "1.0", "null")),
        ({"percent": 0}, ("percent", None, "0")),
        (
            {"time": "2024-01-15T10:00:00.001Z"},
            ("time", f'"{ONE["time"]}"', '"2024-01-15T10:00:00.001Z"'),
        ),
    ],
)
def test_a_changed_field_is_named(change, difference):
    assert fields([ONE], [ONE | change]) == [difference]


def test_missing_extra_and_doubled_records():
    assert [(e is None, s is None) for _, e, s in fields([ONE, TWO], [ONE])] == [(False, True)]
    assert [(e is None, s is None) for _, e, s in fields([ONE], [ONE, ONE])] == [(True, False)]


@pytest.mark.parametrize(("link", "is_right"), [("id-0", True), ("id-1", False), ("gone", False)])
def test_ids_are_opaque_but_links_must_resolve(link, is_right):
    expected = [ONE | {"id": {"$id": "a"}}, TWO | {"status": {"$id": "a"}}]
    assert (fields(expected, [ONE, TWO | {"status": link}]) == []) is is_right
