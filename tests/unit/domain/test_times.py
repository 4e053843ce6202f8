from datetime import UTC, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gateway.domain.periods import month_at
from gateway.domain.times import DAY, parse_duration, rfc3339


def at(text):
    return datetime.fromisoformat(text).replace(tzinfo=UTC).timestamp()


@pytest.mark.parametrize(
    ("text", "seconds"),
    [
        ("90d", 90 * DAY),
        (" 90 Days ", 90 * DAY),
        ("1 year", 365 * DAY),
        ("6 months", 180 * DAY),
        ("1h30m", 5400),
        ("250ms", 0.25),
        ("1.5", 1.5),
        ("0", 0),
    ],
)
def test_durations(text, seconds):
    assert parse_duration(text) == seconds


@pytest.mark.parametrize(
    "text", ["", "soon", "-1d", "1 fortnight", "1d x", "6M", "1e9", "nan", "5000y"]
)
def test_what_is_not_a_duration_is_refused(text):
    with pytest.raises(ValueError, match=r"expected|could be"):
        parse_duration(text)


@pytest.mark.parametrize(
    ("created", "now", "start", "end"),
    [
        ("2027-01-15T13:00", "2027-02-14T23:59:59", "2027-01-15", "2027-02-15"),
        ("2027-01-15T13:00", "2027-02-15T00:00:00", "2027-02-15", "2027-03-15"),
        ("2027-01-29", "2027-03-01", "2027-02-28", "2027-03-29"),
        ("2027-01-30", "2027-02-27", "2027-01-30", "2027-02-28"),
        ("2027-01-31", "2027-03-30", "2027-02-28", "2027-03-31"),
        ("2027-01-31", "2028-02-28", "2028-01-31", "2028-02-29"),
        ("2027-01-31", "2028-01-05", "2027-12-31", "2028-01-31"),
        ("2027-01-15T00:00:01", "2027-01-14T23:59:59", "2027-01-15", "2027-02-15"),
    ],
)
def test_a_month_starts_on_the_day_of_creation_or_a_short_months_last(created, now, start, end):
    assert month_at(at(now), at(created)) == (at(start), at(end))


@given(st.integers(1_600_000_000, 2_000_000_000), st.integers(0, 4000 * DAY))
def test_months_tile_all_time_after_creation(created, age):
    month = month_at(created + age, created)
    assert month.start <= created + age < month.end
    assert 28 * DAY <= month.end - month.start <= 31 * DAY
    assert month_at(month.end - 1, created) == month
    assert month_at(month.end, created).start == month.end
    assert rfc3339(month.start).endswith("T00:00:00Z")
