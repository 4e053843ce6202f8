"""The request and response models for usage."""

from typing import Annotated, Literal

from pydantic import AliasChoices, BeforeValidator, Field, computed_field

from admin_api.services.fields import Moment, Name, Since, Spec, View

Dimension = Literal[
    "key", "owner", "project", "model", "upstream", "end_user", "tool", "month", "day", "hour"
]


def _split(text: object) -> object:
    return (
        list(dict.fromkeys(part.strip() for part in text.split(",")))
        if isinstance(text, str)
        else text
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
    end_user: Name | None = None
    tool: Name | None = None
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
    cost: float = Field(0, description="In the currency, of the requests that had a price")
    unpriced_requests: int = Field(0, description="Requests whose cost is not known")
    failed_requests: int = Field(0, description="An upstream gave an error or no response")

    @computed_field  # type: ignore[prop-decorator]
    @property
    def total_tokens(self) -> int:
        return self.input_tokens + self.output_tokens


class UsageRow(Counts):
    """One row of a usage report. A dimension that was not requested is null."""

    key_id: str | None = None
    key: str | None = None
    owner_id: str | None = None
    owner: str | None = None
    project_id: str | None = None
    project: str | None = None
    model: str | None = None
    upstream: str | None = None
    end_user: str | None = None
    tool: str | None = None
    month: str | None = None
    day: str | None = None
    hour: Moment | None = None
    deleted: list[str] = Field(default_factory=list, description="Which of the three are gone")


class UsageReport(View):
    items: list[UsageRow]
    total: int
    sums: Counts
    since: Moment = Field(description="The start of the first hour that it covers")
    until: Moment | None = Field(description="The end of the last, if that is not the present")
    currency: str


class DayCounts(Counts):
    day: str


class Quota(View):
    holder: Literal["key", "owner"]
    unit: Literal["requests", "tokens"]
    limit: int
    used: int
    remaining: int
    resets_at: Moment


class BudgetView(View):
    """A limit for a day, a month or all time, and how much of it is used."""

    holder: Literal["key", "owner", "end_user", "project"]
    name: str
    model: str | None = Field(None, description="Its entry under `model_limits`, if it is in one")
    limit: int | float
    used: int | float
    remaining: int | float
    resets_at: Moment | None


class Pace(View):
    """A per-minute or concurrency limit, and how much of it is in use."""

    holder: Literal["key", "owner", "project"]
    name: str
    model: str | None = None
    limit: int
    used: int | None = Field(description="Null if the gateways' limiter cannot be asked")


class RefusalCount(View):
    code: str
    refusals: int
    last_hour: Moment
    # Of the latest:
    model: str | None = None
    address: str | None = None
    request_id: str | None = None


class MonthUsage(Counts):
    """The usage of a key, a user or a project in its current month."""

    period_start: Moment
    resets_at: Moment
    currency: str
    budgets: list[BudgetView]


class AllowanceView(View):
    """A rule or a limit that binds a user's keys, and where it comes from."""

    rule: str
    model: str | None = Field(description="Its entry under `model_limits`")
    limit: str | None = Field(description="Its name under `limits` or `model_limits`")
    value: int | float | str | list[str]
    roles: list[str] = Field(description="Empty if it is the user's own")


class UserUsage(MonthUsage):
    allowances: list[AllowanceView]


class KeyUsage(MonthUsage):
    """A key's usage in its current month. Its budgets include its owner's and its project's."""

    remaining: dict[Literal["requests", "tokens"], int | None] = Field(
        description="Null is unlimited"
    )
    quotas: list[Quota] = Field(description="The monthly counts among the budgets")
    paces: list[Pace]
    series: list[DayCounts]
    models: list[UsageRow]
    recent_refusals: list[RefusalCount] = Field(description="In the last seven days")
