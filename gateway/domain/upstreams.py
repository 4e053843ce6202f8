"""What a gateway tells the admin app of its upstreams."""

from typing import NotRequired, TypedDict

REPORT_INTERVAL = 5.0  # at the longest


class ServerReport(TypedDict):
    url: str
    healthy: bool
    checked: NotRequired[bool]  # whether that is known, or only assumed. Older gateways do not say
    cause: str | None  # of its last failure, while it is not healthy
    in_flight: int
    queued: int
    max_concurrent: int | None


class Rates(TypedDict):
    input: float  # for a million tokens
    output: float
    per_call: float


class Offer(TypedDict):
    model: str
    rates: Rates | None  # None if it has no price


class UpstreamReport(TypedDict):
    name: str
    models: list[str]
    servers: list[ServerReport]
    offers: NotRequired[list[Offer]]
