"""Shares of a server's time, on a simulated clock."""

import heapq
from collections import Counter

import pytest

from gateway.upstreams.lanes import Lane


def seconds_held(slots, callers, until=300):
    """Each caller is (seconds for a call, calls at once, start). A call is repeated as it ends.

    Only the time after the last caller has started is counted.
    """
    lane, held, free = Lane(), Counter(), slots
    since = max(start for *_, start in callers.values())
    events = [
        (start, "send", name) for name, (_, calls, start) in callers.items() for _ in range(calls)
    ]
    heapq.heapify(events)
    while (event := heapq.heappop(events))[0] < until:
        now, kind, name = event
        if kind == "send":
            lane.add(name, (name, object()), now)
        else:
            lane.end_call(name, now)
            free += 1
            heapq.heappush(events, (now + 0.001, "send", name))
        while free and lane.has_waiters:
            name, _ = waiter = lane.next_waiter(now)
            lane.start_call(name, now)
            lane.remove(name, waiter)
            free -= 1
            held[name] += callers[name][0] * (now >= since)
            heapq.heappush(events, (now + callers[name][0], "end", name))
    return held


@pytest.mark.parametrize("slots", [1, 2, 4, 8])
@pytest.mark.parametrize("starts", [(0, 0), (0, 200), (200, 0)])
def test_owners_of_long_and_of_short_calls_get_equal_time_whoever_came_first(slots, starts):
    held = seconds_held(slots, {"long": (2, 32, starts[0]), "short": (0.1, 32, starts[1])})
    assert held["long"] / held.total() == pytest.approx(0.5, abs=0.03)


def test_what_one_owner_leaves_is_shared_by_the_others():
    held = seconds_held(8, {"long": (2, 32, 0), "short": (0.1, 32, 0), "single": (0.5, 1, 0)})
    assert held.total() == pytest.approx(8 * 300, rel=0.02)
    assert held["long"] == pytest.approx(held["short"], rel=0.03)
    assert held["single"] > 0.5 * 300
