"""The kinds of value that the services take and give, validated once for every surface."""

import json
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Annotated, Any, ClassVar, Generic, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    JsonValue,
    PlainValidator,
    StringConstraints,
    WithJsonSchema,
    model_validator,
)

from gateway.config.values import amount_in_currency
from gateway.domain.documents import check_storable
from gateway.domain.limits import LARGEST_LIMIT
from gateway.domain.money import LARGEST_AMOUNT
from gateway.domain.times import parse_duration

T = TypeVar("T")

_LARGEST_METADATA = 8192
# The garbage collector stops every thread while it walks those of a whole page of keys.
_MAX_CONTAINERS = 128
_MAX_FIELDS = 100
_LONGEST_TIME = 100
_LATEST_INSTANT = datetime(9999, 12, 31, 23, 59, 59, tzinfo=UTC).timestamp()


def _printable(text: str) -> str:
    if re.search(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]", text):
        raise ValueError("must not hold control characters")
    return text


def _duration(value: object) -> float:
    is_scalar = isinstance(value, str | int | float) and not isinstance(value, bool)
    if not is_scalar or len(str(value)) > _LONGEST_TIME:
        raise ValueError("expected a duration such as 90d or '1 year'")
    return parse_duration(str(value))


def _instant(value: object) -> float:
    """RFC 3339. A date alone is its first moment, and a time with no zone is UTC."""
    try:
        moment = value if isinstance(value, datetime) else datetime.fromisoformat(str(value))
        seconds = moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
        if not 0 <= seconds <= _LATEST_INSTANT:
            raise ValueError
    except ValueError:
        raise ValueError("expected a time such as 2030-01-31T12:00:00Z") from None
    return seconds


@dataclass(frozen=True)
class RelativeTime:
    seconds: float
    is_ago: bool

    def instant(self, now: float) -> float:
        return max(0.0, now - self.seconds) if self.is_ago else self.seconds


def _relative_time(value: object) -> RelativeTime:
    with suppress(ValueError):
        return RelativeTime(_instant(value), is_ago=False)
    with suppress(ValueError):
        return RelativeTime(_duration(value), is_ago=True)
    raise ValueError("expected a time such as 2030-01-31, or how long ago, such as 7d")


def _moment(value: object) -> object:
    return datetime.fromtimestamp(value, UTC) if isinstance(value, int | float) else value


def _storable(metadata: object) -> object:
    check_storable(metadata)
    if len(json.dumps(metadata, ensure_ascii=False).encode()) > _LARGEST_METADATA:
        raise ValueError(f"must be at most {_LARGEST_METADATA} bytes of JSON")
    if _containers_in(metadata) > _MAX_CONTAINERS:
        raise ValueError(f"must hold at most {_MAX_CONTAINERS} objects and lists")
    return metadata


def _containers_in(value: object) -> int:
    inner = (
        value.values() if isinstance(value, dict) else value if isinstance(value, list) else None
    )
    return 0 if inner is None else 1 + sum(map(_containers_in, inner))


def _positive(seconds: float) -> float:
    if seconds <= 0:
        raise ValueError("must be longer than zero")
    return seconds


Text = Annotated[
    str, StringConstraints(strip_whitespace=True, max_length=500), AfterValidator(_printable)
]
Name = Annotated[
    str,
    StringConstraints(strip_whitespace=True, min_length=1, max_length=200),
    AfterValidator(_printable),
]
Duration = Annotated[
    float,
    BeforeValidator(_duration),
    WithJsonSchema({"type": ["string", "number"], "examples": ["90d", "1 year"]}),
]
Lifetime = Annotated[Duration, AfterValidator(_positive)]
Instant = Annotated[
    float,
    BeforeValidator(_instant),
    WithJsonSchema({"type": "string", "examples": ["2030-01-31T12:00:00Z"]}),
]
Since = Annotated[
    RelativeTime,
    PlainValidator(_relative_time),
    WithJsonSchema(
        {
            "type": "string",
            "examples": ["7d", "2030-01-31"],
            "description": "A time, or so long ago",
        }
    ),
]
Moment = Annotated[datetime, BeforeValidator(_moment)]  # an instant in a response
Metadata = Annotated[dict[str, JsonValue], BeforeValidator(_storable)]
Flag = Annotated[bool, Field(strict=True)]
Days = Annotated[int, Field(ge=0, le=36500, strict=True)]
Limit = Annotated[int, Field(ge=0, le=LARGEST_LIMIT, strict=True)]
Amount = Annotated[
    int | float,
    PlainValidator(amount_in_currency),
    WithJsonSchema({"type": ["number", "string"], "minimum": 0, "maximum": LARGEST_AMOUNT}),
]

Entries = Annotated[
    list[T], Field(max_length=256), AfterValidator(lambda entries: list(dict.fromkeys(entries)))
]


class Spec(BaseModel):
    """The base of request models."""

    model_config = ConfigDict(extra="forbid", hide_input_in_errors=True)

    @model_validator(mode="before")
    @classmethod
    def _not_a_flood(cls, data: object) -> object:
        if isinstance(data, dict) and len(data) > _MAX_FIELDS:
            raise ValueError(f"An object may have at most {_MAX_FIELDS} fields")
        return data


class View(BaseModel):
    """The base of response models."""

    model_config = ConfigDict(json_schema_serialization_defaults_required=True)


class Editable(View):
    """A response model whose state is compared to detect concurrent edits."""

    # What moves with no edit, and so does not make an earlier reading stale.
    volatile: ClassVar[set[str]] = set()

    def state(self) -> bytes:
        return self.model_dump_json(exclude=self.volatile).encode()


S = TypeVar("S", bound=Spec)
E = TypeVar("E", bound=Editable)
# The one way to read, modify and write. It sees the object as it stands within the edit's own
# transaction, and gives the fields of the edit that depend on that, or refuses.
Revise = Callable[[E], Mapping[str, Any]]


def revised(spec: S, current: E, revise: Revise[E] | None) -> S:
    return spec.model_copy(update=revise(current)) if revise else spec


class Paging(Spec):
    limit: Annotated[int, Field(ge=1, le=1000)] = 50
    offset: Annotated[int, Field(ge=0, le=2**31 - 1)] = 0
    q: Text | None = None


class Report(View):
    """The result of a change to many keys."""

    keys: int
    propagated: bool = True


class Page(View, Generic[T]):
    items: list[T]
    total: int
