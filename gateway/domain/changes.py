"""The change log: how a gateway knows that a cached record still holds.

Changes are numbered in commit order, and a record carries the number that was current when it
was read. It holds until a later change names its key, owner or project. Caches are therefore never
purged, and a slow fill or a restored Redis cannot bring an old record back.
"""

from collections import OrderedDict
from collections.abc import Sequence
from typing import Literal, NamedTuple

from gateway.domain.keys import KeyRecord

# `limits` goes with one of the three before it, and asks gateways to write out their usage.
ChangeKind = Literal[
    "created", "key", "owner", "project", "limits", "signing_keys", "cancel", "everything"
]
_LEAVE_KEYS_VALID = ("created", "limits", "signing_keys", "cancel")

# The log keeps this many. A gateway that falls further behind distrusts all that it has cached.
EVERYONE = ""  # as the subject of a change to limits
RETAINED_CHANGES = 10_000


class Change(NamedTuple):
    number: int
    kind: ChangeKind
    subject: str  # the id of a key, an owner, a project or a call


class History:
    """The recent changes, as one gateway has seen them."""

    def __init__(self) -> None:
        self.applied = 0
        self._horizon = 0  # nothing is known of changes up to here
        self._changed: OrderedDict[str, int] = OrderedDict()

    def holds(self, record: KeyRecord) -> bool:
        as_of, changed = record.as_of, self._changed
        return (
            as_of >= self._horizon
            and as_of >= changed.get(record.id, 0)
            and as_of >= changed.get(record.owner.id, 0)
            and as_of >= changed.get(record.project_id or "", 0)
        )

    def apply(self, changes: Sequence[Change]) -> None:
        for number, kind, subject in changes:
            if number != self.applied + 1:
                self._horizon = number - 1
            if kind in ("key", "owner", "project"):
                self._changed[subject] = number
                self._changed.move_to_end(subject)
            elif kind not in _LEAVE_KEYS_VALID:  # a newer release's kinds too
                self._horizon = number
            self.applied = number
        while len(self._changed) > RETAINED_CHANGES:
            self._horizon = max(self._horizon, self._changed.popitem(last=False)[1])

    def restart_at(self, number: int) -> None:
        """Forgets all changes, for when the log goes backwards after the database is restored."""
        self.applied = self._horizon = number
        self._changed.clear()
