"""Reads the body of a request for a child token."""

from collections.abc import Collection
from typing import Annotated, Any

import orjson
from pydantic import (
    AfterValidator,
    Field,
    ValidationError,
    ValidationInfo,
    create_model,
)

from gateway.config.problems import problems_in
from gateway.config.schema import Section
from gateway.config.values import Amount, Duration, matching
from gateway.domain.errors import Code, Refusal
from gateway.domain.limits import LARGEST_LIMIT, LIMITS
from gateway.domain.referrers import normalize_referrer
from gateway.domain.scopes import PRIVILEGED, split_scope
from gateway.domain.times import DAY, HOUR

_Name = Annotated[str, matching(r"[^\x00-\x20]([^\x00-\x1f]{0,199})", "a short name")]
_Count = Annotated[int, Field(ge=0, le=LARGEST_LIMIT, strict=True)]


def _lifetime(seconds: float) -> float:
    if not 1 <= seconds <= DAY:
        raise ValueError("must be from 1 second to 24 hours")
    return seconds


def _ordinary_scope(scope: str, info: ValidationInfo) -> str:
    assert info.context is not None
    known = sorted(set(info.context["scopes"]) - PRIVILEGED)
    if split_scope(scope)[0] not in ("*", *known):
        raise ValueError(f"a token may have only these scopes: {', '.join(known)}")
    return scope


_LIMIT_FIELDS: dict[str, Any] = {
    name: ((Amount if limit.is_cost else _Count) | None, None) for name, limit in LIMITS.items()
}
_Limits: Any = create_model("Limits", __base__=Section, **_LIMIT_FIELDS)


class TokenRequest(Section):
    expires_in: Annotated[Duration, AfterValidator(_lifetime)] | None = None
    models: list[_Name] | None = None
    scopes: list[Annotated[str, AfterValidator(_ordinary_scope)]] | None = None
    referrers: list[Annotated[str, AfterValidator(normalize_referrer)]] | None = None
    end_user: _Name | None = None
    limits: _Limits | None = None

    @property
    def lifetime(self) -> float:
        return self.expires_in or HOUR

    @property
    def rules(self) -> dict[str, Any]:
        named = self.model_dump(exclude={"expires_in", "end_user"}, exclude_none=True)
        limits = named.get("limits", {}).items()
        named["limits"] = {name: value for name, value in limits if value or LIMITS[name].is_cost}
        return {rule: value for rule, value in named.items() if value}


def read_token_request(body: bytes, scopes: Collection[str], currency: str) -> TokenRequest:
    try:
        document = orjson.loads(body or b"{}")
        return TokenRequest.model_validate(
            document, context={"scopes": scopes, "currency": currency}
        )
    except ValidationError as error:
        [problem, *_] = problems_in(error, TokenRequest)
        raise Refusal(Code.BAD_REQUEST, problem.sentence, param=problem.path or None) from None
    except orjson.JSONDecodeError:
        raise Refusal(Code.BAD_REQUEST, "The body is not valid JSON.") from None
