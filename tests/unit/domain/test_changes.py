from hypothesis import given
from hypothesis import strategies as st

from gateway.domain.changes import RETAINED_CHANGES, Change, History
from gateway.domain.keys import KeyRecord, OwnerRecord

CHANGES = [("key", "k"), ("key", "other"), ("owner", "u"), ("created", "k"), ("everything", "")]


def record(as_of):
    owner = OwnerRecord(id="u", created_at=0, username="u")
    return KeyRecord(id="k", created_at=0, owner=owner, as_of=as_of)


@given(st.lists(st.sampled_from(CHANGES), max_size=8), st.integers(0, 8))
def test_a_record_holds_until_a_later_change_concerns_it(changes, as_of):
    history = History()
    history.apply([Change(number, *change) for number, change in enumerate(changes, 1)])
    concerned = {("key", "k"), ("owner", "u"), ("everything", "")} & set(changes[as_of:])
    assert history.holds(record(as_of)) == (not concerned)


def test_a_gap_in_the_log_could_hide_anything():
    history = History()
    history.apply([Change(1, "key", "other"), Change(5, "key", "other")])
    assert not history.holds(record(3))
    assert history.holds(record(4))


def test_forgetting_a_change_does_not_revive_the_record():
    history = History()
    others = [Change(number, "key", str(number)) for number in range(2, RETAINED_CHANGES + 10)]
    history.apply([Change(1, "key", "k"), *others])
    assert not history.holds(record(0))
    assert history.holds(record(history.applied))
