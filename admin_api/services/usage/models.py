"""What is asked and answered about usage."""

from typing import Annotated, Literal

from pydantic import AliasChoices, BeforeValidator, Field, computed_field

from admin_api.services.fields import Moment, Name, Since, Spec, View

Dimension = Literal["key", "owner", "project", "model", "upstream", "day", "hour"]


def _split(text: object) -> object:
    return (
        list(dict.fromkeys(it.strip() for it in text.split(","))) if isinstance(text, str) else text
    )


class UsageQuery(Spec):
    by: Annotated[list[Dimension], BeforeValidator(_split)] = Field(
        ["key"],
        min_length=1,
        validation_alias=AliasChoices("by", "group_by"),
        description="Comma-separated",
    )
    since: Since | None = Field(None, description="By default, the last 30 days")
    until: Since | None = None
    key: Name | None = None
    owner: Name | None = None
    project: Name | None = None
    model: Name | None = None
    upstream: Name | None = None
    format: Literal["json", "csv"] = "json"
    limit: Annotated[int, Field(ge=1, le=10_000, description="CSV has every row")] = 1000
    offset: Annotated[int, Field(ge=0, le=2**31 - 1)] = 0


class Counts(View):
    requests: int = 0
    refusals: int = 0
    input_tokens: int = 0
    output_tokens: int = 0
    estimated_requests: int = Field(0, description="Requests whose tokens were estimated")
    cached_tokens: int = Field(0, description="Of the input, those read from a prompt cache")
    cache_write_tokens: int = Field(0, description="Of the input, those written to one")

    @computed_field  # type: ignore[prop-decorator]
    @property
    def total_tokens(self) -> int:
        return self.input_tokens + self.output_tokens


class UsageRow(Counts):
    """A dimension that was not asked for is null, and so is the name of what has been deleted."""

    key_id: str | None = None
    key: str | None = None
    owner_id: str | None = None
    owner: str | None = None
    project_id: str | None = None
    project: str | None = None
    model: str | None = None
    upstream: str | None = None
    day: str | None = None
    hour: Moment | None = None


class UsageReport(View):
    items: list[UsageRow]
    total: int
    sums: Counts
    since: Moment


class DayCounts(Counts):
    day: str


class Quota(View):
    holder: Literal["key", "owner"]
    unit: Literal["requests", "tokens"]
    limit: int
    used: int
    remaining: int
    resets_at: Moment


class Pace(View):
    """A limit that is not monthly, as it stands this moment."""

    holder: Literal["key", "owner"]
    name: str
    limit: int
    used: int | None = Field(description="Null if the gateways' limiter cannot be asked")


class RefusalCount(View):
    code: str
    refusals: int
    last_hour: Moment


class KeyUsage(Counts):
    """For the key's current month."""

    period_start: Moment
    resets_at: Moment
    remaining: dict[Literal["requests", "tokens"], int | None] = Field(
        description="Null is unlimited"
    )
    quotas: list[Quota]
    paces: list[Pace]
    series: list[DayCounts]
    models: list[UsageRow]
    recent_refusals: list[RefusalCount] = Field(description="In the last seven days")
