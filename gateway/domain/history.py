"""What the history keeps of calls."""

from ipaddress import ip_network
from typing import Literal, NamedTuple

from gateway.domain.calls import CallRecord

State = Literal["queued", "running"]
SourceKind = Literal["network", "client"]

# Running calls are written this often, so that a view of them is at most 2 s old.
RUNNING_INTERVAL = 0.75


def network_of(address: str) -> str:
    return str(ip_network((address, 48 if ":" in address else 24), strict=False))


class RunningCall(NamedTuple):
    record: CallRecord  # as far as it is known
    state: State


class Source(NamedTuple):
    """A network or a client that has used a key."""

    key_id: str
    owner_id: str
    kind: SourceKind
    name: str
    first_at: float
    last_at: float
    calls: int
