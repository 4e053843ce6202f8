"""The request and response models for the history."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field, StringConstraints

from admin_api.services.fields import Moment, Name, Since, Spec, View
from gateway.domain.addresses import normalize_network
from gateway.domain.calls import Result
from gateway.domain.history import network_of
from gateway.domain.request_ids import is_request_id


def _cursor(text: str) -> str:
    if not is_request_id(text):
        raise ValueError("expected the `next` of an earlier page")
    return text


def _address(text: str) -> str:
    text = normalize_network(text)
    if "/" in text and text != network_of(text.partition("/")[0]):
        raise ValueError("expected an address, a /24 or an IPv6 /48")
    return text


_Limit = Annotated[int, Field(ge=1, le=1000)]


class _Filters(Spec):
    key: Name | None = Field(None, description="A name or an id, as for `owner` and `project`")
    owner: Name | None = None
    project: Name | None = None
    model: Name | None = None
    upstream: Name | None = None
    session: Name | None = None


class CallQuery(_Filters):
    end_user: Name | None = None
    address: Annotated[str, StringConstraints(max_length=64), AfterValidator(_address)] | None = (
        None
    )
    outcome: Result | None = None
    since: Since | None = Field(None, description="Calls that began then or later")
    until: Since | None = Field(None, description="Calls that began before then")
    before: Annotated[str, AfterValidator(_cursor)] | None = Field(
        None, description="The `next` of the page before"
    )
    limit: _Limit = Field(50, description="CSV has up to 100,000 rows")
    format: Literal["json", "csv"] = "json"


class RunningQuery(_Filters):
    limit: _Limit = 200
    offset: Annotated[int, Field(ge=0, le=2**31 - 1)] = 0


class CallView(View):
    """A call. While it is queued or running, what is not yet known is null."""

    id: str = Field(description="Its `x-request-id`")
    started_at: Moment
    state: Literal["queued", "running", "ended"]
    key_id: str
    key_name: str | None
    token_id: str | None = None
    owner_id: str
    owner: str | None
    project_id: str | None
    project: str | None
    end_user: str | None
    session: str | None
    address: str | None
    user_agent: str | None
    method: str
    path: str
    model: str | None = Field(description="The model asked for")
    sent_model: str | None
    upstream: str | None
    server: str | None = Field(description="For admins only")
    tries: int
    status: int | None = Field(description="0 if no response was begun")
    outcome: Result | None
    code: str | None = Field(description="Keyturn's error code, if it gave one")
    error: str | None = Field(description="The start of the upstream's message, or Keyturn's")
    cause: str | None = Field(description="What lay behind Keyturn's error. For admins only")
    input_tokens: int | None
    output_tokens: int | None
    cached_tokens: int | None
    estimated: bool | None
    cost: float | None = Field(description="Null if its model has no price")
    queue_ms: float | None
    first_byte_ms: float | None = Field(description="From its start to the upstream's head")
    duration_ms: float


class SessionSums(View):
    calls: int
    failed_requests: int
    unpriced_requests: int
    input_tokens: int
    output_tokens: int
    cached_tokens: int
    cost: float


class CallPage(View):
    items: list[CallView]
    next: str | None = Field(description="Pass it as `before`. Null on the last page")
    sums: SessionSums | None = Field(description="Of all the pages, if `session` is given")
    currency: str


class Cancellation(View):
    id: str
    propagated: bool


class SourceView(View):
    name: str
    first_at: Moment
    last_at: Moment
    calls: int


class KeySources(View):
    """Where a key has been used from, the most recent first."""

    networks: list[SourceView] = Field(description="Each is a /24, or for IPv6 a /48")
    clients: list[SourceView] = Field(description="By `User-Agent`")


class UpstreamRecord(View):
    """How an upstream has served the latest calls."""

    upstream: str
    calls: int
    failed: int
    median_first_byte_ms: float | None
    slow_first_byte_ms: float | None = Field(description="The 95th percentile")
