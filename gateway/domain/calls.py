"""What is recorded of a call, and of many."""

import random
from dataclasses import dataclass, field
from typing import NamedTuple

from gateway.domain.addresses import Address
from gateway.domain.keys import KeyRecord

# Outcomes other than a refusal's code.
FORWARDED = "forwarded"
ANSWERED = "answered"  # by the gateway itself
CLIENT_LEFT = "client_left"


def new_request_id() -> str:
    """A version 4 UUID, made quickly. llama-cpp-python refuses any other `X-Request-Id`."""
    it = random.randbytes(15).hex()  # no system call: it has to be unique, not secret
    return f"{it[:8]}-{it[8:12]}-4{it[12:15]}-a{it[15:18]}-{it[18:]}"


class Usage(NamedTuple):
    input_tokens: int
    output_tokens: int
    estimated: bool


NO_USAGE = Usage(0, 0, estimated=False)


@dataclass(slots=True, eq=False)
class CallRecord:
    """What the logs, the metrics and the usage are told of a call. Times are from its start."""

    id: str
    started_at: float
    method: str = ""
    path: str = ""
    address: Address | None = None
    route: str = "none"
    upstream: str | None = None
    key: KeyRecord | None = None
    admitted: bool = False
    status: int = 0  # zero until a response head is sent
    outcome: str = CLIENT_LEFT
    cause: str | None = None  # of a failure, for the operator's eyes
    model: str | None = None  # as the client wrote it
    usage: Usage = NO_USAGE
    bytes_in: int = 0
    bytes_out: int = 0
    admission_seconds: float | None = None
    first_byte_seconds: float | None = None
    duration_seconds: float = 0.0


class UsageSlot(NamedTuple):
    key_id: str
    hour: int
    model: str
    owner_id: str
    project_id: str | None


@dataclass(slots=True)
class Tally:
    requests: int = 0
    input_tokens: int = 0
    output_tokens: int = 0
    estimated_requests: int = 0
    refusals_by_code: dict[str, int] = field(default_factory=dict)
    last_used_at: float = 0.0

    @property
    def refusals(self) -> int:
        return sum(self.refusals_by_code.values())


class UsageBatch(NamedTuple):
    """Written whole and at most once: a store ignores a number that it has had from this writer."""

    writer: str
    number: int
    tallies: dict[UsageSlot, Tally]
