"""What is recorded of a call, and of many."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, Literal, NamedTuple

from gateway.domain.keys import KeyRecord
from gateway.domain.rules import Client

# Outcomes other than a refusal's code.
FORWARDED = "forwarded"
ANSWERED = "answered"  # by the gateway itself
CLIENT_LEFT = "client_left"

# Those outcomes in five groups. The history has the group as a call's `outcome`.
Result = Literal["ok", "refused", "failed", "cancelled", "abandoned"]


# An entry of `model_limits`: the id of its key, user or project, and its name or pattern.
ModelEntry = tuple[str, str]


class RequestInfo(NamedTuple):
    """What every way in knows of a request before any stage has run."""

    id: str
    started_at: float
    began: float  # by `perf_counter`, for durations
    method: str
    route_method: str  # the method, or WEBSOCKET for a handshake
    path: str
    target: str  # the path and the query
    client: Client
    address: str | None  # the client's, as text


class Itemization(NamedTuple):
    """What a response says, besides its token totals, that a vendor bills by."""

    units: Mapping[str, float]  # kinds of token, and fees, as the price data names them
    variant: Mapping[str, str]  # such as the service tier
    cost: Decimal | None  # in USD, if it says
    # Each has its model, if that is not the one sent. Their tokens add up to the call's.
    steps: Sequence[tuple[str | None, "Usage"]]


@dataclass(slots=True, unsafe_hash=True)  # never changed, but a frozen one is slow to make
class Usage:
    input_tokens: int
    output_tokens: int
    estimated: bool
    # Parts of the input:
    cached_tokens: int = 0
    cache_write_tokens: int = 0
    items: Itemization | None = field(default=None, compare=False)


NO_USAGE = Usage(0, 0, estimated=False)


@dataclass(slots=True, eq=False)
class CallRecord:
    """What usage, the history, the metrics and the logs are told of a call.

    Times are from its start. Text from a client or an upstream is redacted, but for `tool` and
    `end_user`.
    """

    id: str
    started_at: float
    method: str = ""
    path: str = ""
    address: str | None = None
    user_agent: str | None = None
    session: str | None = None
    route: str = "none"
    upstream: str | None = None
    server: str | None = None  # which of its addresses
    tries: int = 0
    key: KeyRecord | None = None
    admitted: bool = False  # and not refunded, so it counts as a request
    status: int = 0  # zero until a response head is sent
    outcome: str = CLIENT_LEFT
    result: Result | None = None  # None while it runs
    code: str | None = None  # of Keyturn's own error
    error: str | None = None  # the upstream's message, or Keyturn's
    cause: str | None = None  # of a failure, for the operator's eyes
    runs_model: bool = False
    model: str | None = None  # the model asked for
    was_model_read: bool = True  # before any refusal. Only then does usage count it by model
    sent_model: str | None = None
    tool: str = ""  # of an MCP server
    usage: Usage = NO_USAGE
    cost: int | None = 0  # None if it ran a model that has no price
    is_partly_priced: bool = False  # `cost` leaves out something whose price is not known
    model_limits: Sequence[ModelEntry] = ()  # those that it counts under, and its child token
    end_user: str = ""  # whom it counts under, for a key that records end users
    shown_end_user: str | None = None
    bytes_in: int = 0
    bytes_out: int = 0
    admission_seconds: float | None = None
    queue_seconds: float | None = None
    first_byte_seconds: float | None = None
    duration_seconds: float = 0.0
    span: Any = None  # if it is traced


# The calls of such a key that name no end user, or one too many. No name has a space at its end.
SHARED_END_USER = " "

# The key's id, the hour, the model, the owner's id, the project's, the upstream, the end user and
# the tool.
UsageSlot = tuple[str, int, str, str, str | None, str, str, str]


LastRefusal = tuple[float, str, str | None, str | None]  # when, its id, the address and the model


@dataclass(slots=True)
class Tally:
    requests: int = 0
    input_tokens: int = 0
    output_tokens: int = 0
    estimated_requests: int = 0
    refusals_by_code: dict[str, int] | None = None
    last_used_at: float = 0.0
    last_refusals: dict[str, LastRefusal] | None = None
    cached_tokens: int = 0
    cache_write_tokens: int = 0
    cost: int = 0
    unpriced_requests: int = 0
    failed_requests: int = 0
    by_entry: dict[ModelEntry, list[int]] | None = None  # requests, tokens and cost
    end_user_month: int = 0  # the start of the key's month, if the slot names an end user


class UsageBatch(NamedTuple):
    """Written whole and at most once: a store ignores a number that it has had from this writer."""

    writer: str
    number: int
    tallies: dict[UsageSlot, Tally]
