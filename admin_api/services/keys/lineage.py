"""Finds every secret that someone could have obtained by using a given key.

That is the keys that it made, the secrets that it rotated or revealed, and so on from each of
those. The audit trail is the record, since it outlasts a key that was deleted to hide the line.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from sqlalchemy.ext.asyncio import AsyncConnection

from admin_api.store import audit, keys
from admin_api.store.rows import Row

_MAKING = ("key.create", "key.import")
_TAKING = ("key.rotate", "key.reveal")


class Exposure(NamedTuple):
    keys: set[str]  # made, or with a current secret that was taken
    overlaps: set[str]  # keys with an earlier secret that was taken, and still works


class _Hold(NamedTuple):
    """A key that was compromised from one audit entry until a given time."""

    key_id: str
    after_entry: int = 0
    until: float = math.inf


async def exposure_of(connection: AsyncConnection, key_id: str, now: float) -> Exposure:
    seen: set[_Hold] = set()
    newest = {_Hold(key_id)}
    while newest:
        seen |= newest
        newest = await _gained_through(connection, newest) - seen
    whole = {known.key_id for known in seen if known.until == math.inf}
    return Exposure(whole - {key_id}, {known.key_id for known in seen if known.until > now} - whole)


async def _gained_through(connection: AsyncConnection, holds: set[_Hold]) -> set[_Hold]:
    by_key: defaultdict[str, list[_Hold]] = defaultdict(list)
    for hold in holds:
        by_key[hold.key_id].append(hold)
    entries = [
        entry
        for entry in await audit.entries(connection, "actor_key_id", [*by_key], _MAKING + _TAKING)
        if any(
            hold.after_entry < entry["id"] and entry["at"] <= hold.until
            for hold in by_key[entry["actor_key_id"]]
        )
    ]
    created = [entry["target_id"] for entry in entries if entry["action"] in _MAKING]
    # In case an operator has pruned the trail.
    created += await keys.children(
        connection, [hold.key_id for hold in holds if not hold.after_entry]
    )
    takings = [entry for entry in entries if entry["action"] in _TAKING]
    rotations: defaultdict[str, list[Row]] = defaultdict(list)
    taken_ids = [*{taking["target_id"] for taking in takings}]
    for rotation in await audit.entries(connection, "target_id", taken_ids, ["key.rotate"]):
        rotations[rotation["target_id"]].append(rotation)
    return {
        *map(_Hold, created),
        *(_hold_after(taking, rotations[taking["target_id"]]) for taking in takings),
    }


def _hold_after(taking: Row, rotations: Sequence[Row]) -> _Hold:
    later = (rotation for rotation in rotations if rotation["id"] > taking["id"])
    endings = (rotation["at"] + (rotation["after"].get("overlap") or 0) for rotation in later)
    return _Hold(taking["target_id"], taking["id"], min(endings, default=math.inf))
