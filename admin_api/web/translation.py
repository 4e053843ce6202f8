"""Declares another product's API."""

from collections.abc import Awaitable, Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import orjson
from pydantic import BaseModel, ConfigDict

from admin_api.services.actors import Actor
from admin_api.web.request_context import RequestContext
from gateway.domain.errors import Refusal

Handler = Callable[[RequestContext], Awaitable[Any]]  # returns the JSON to send, or a response
Admit = Callable[[Actor, str], Actor]  # checks the caller of a method, and may narrow them


class Foreign(BaseModel):
    """A body or query. Those products ignore unknown fields, and their scripts send some."""

    model_config = ConfigDict(extra="ignore", hide_input_in_errors=True)


@dataclass(frozen=True)
class Endpoint:
    api: "Translation"
    method: str
    path: str
    status: int
    handler: Handler
    is_public: bool
    admit: Admit | None  # in place of the API's own
    claims: Callable[[RequestContext], bool] | None  # where two APIs have the same route


@dataclass
class Translation:
    prefix: str
    admit: Admit
    error_name: Callable[[Refusal], str] = lambda refusal: refusal.code.label
    their_fields: Mapping[str, str] = field(default_factory=dict)  # by ours, for errors
    endpoints: list[Endpoint] = field(default_factory=list)

    def __call__(
        self,
        method: str,
        path: str,
        status: int = 200,
        *,
        public: bool = False,
        admit: Admit | None = None,
        claims: Callable[[RequestContext], bool] | None = None,
    ) -> Callable[[Handler], Handler]:
        """A path that starts with `//` is not under the prefix."""

        def declare(handler: Handler) -> Handler:
            whole = path[1:] if path.startswith("//") else self.prefix + path
            self.endpoints.append(
                Endpoint(self, method, whole, status, handler, public, admit, claims)
            )
            return handler

        return declare

    def translate_error(self, refusal: Refusal) -> Refusal:
        ours = refusal.param or ""
        if theirs := self.their_fields.get(ours):
            refusal.param, refusal.message = (
                theirs,
                refusal.message.replace(f"{ours}:", f"{theirs}:", 1),
            )
        return refusal


def admins_only(actor: Actor, method: str) -> Actor:
    actor.require_admin("read" if method == "GET" else "write")
    return actor


def as_json(response: Any) -> bytes:
    return orjson.dumps(response, option=orjson.OPT_UTC_Z)
