"""Declares operations. Their signatures drive parsing, rendering and the OpenAPI document.

A function takes `core` and, unless it is public, `actor`; then any of `body`, `query`, `request`,
`revise` (for `If-Match`) and the parameters of its path. It returns a view, a view in `Written`,
or nothing.
"""

import re
from collections.abc import AsyncIterator, Awaitable, Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar, get_type_hints

from aiohttp import web

from admin_api.rest.versions import if_match, tag_of
from admin_api.services.core import Written
from admin_api.services.fields import Editable, Page
from admin_api.web.context import CORE, actor_of
from admin_api.web.parsing import body_of, path_value, query_of
from admin_api.web.responses import reported, streamed_list

F = TypeVar("F", bound=Callable[..., Awaitable[Any]])

PREFIX = "/api/admin"


@dataclass(frozen=True)
class Operation:
    name: str
    summary: str
    method: str
    path: str
    status: int
    is_public: bool
    function: Callable[..., Awaitable[Any]]
    hints: dict[str, Any]

    @property
    def path_names(self) -> list[str]:
        return re.findall(r"\{(\w+)", self.path)

    @property
    def has_tag(self) -> bool:
        view = self.hints["return"]
        is_editable = isinstance(view, type) and issubclass(view, Editable)
        return "revise" in self.hints or (self.method == "GET" and is_editable)

    async def handle(self, request: web.Request) -> web.StreamResponse:
        arguments: dict[str, Any] = {"core": request.config_dict[CORE]}
        if "actor" in self.hints:
            arguments["actor"] = await actor_of(request)
        if "request" in self.hints:
            arguments["request"] = request
        if model := self.hints.get("body"):
            arguments["body"] = await body_of(request, model)
        if "query" in self.hints:
            arguments["query"] = query_of(request, self.hints["query"])
        if "revise" in self.hints:
            arguments["revise"] = if_match(request)
        arguments.update({name: path_value(request, name) for name in self.path_names})
        result = await self.function(**arguments)
        if isinstance(result, Written):
            result = reported(request, result)
        if isinstance(result, web.Response):
            return result
        if self.status == web.HTTPNoContent.status_code:
            return web.Response(status=self.status)
        if isinstance(result, Page):
            return _page_of(_encoded(result), result.total)
        if isinstance(result, AsyncIterator):  # a page, in parts
            parts = [(_encoded(part), part.total) async for part in result]
            return _page_of([item for items, _ in parts for item in items], parts[0][1])
        headers = {"ETag": tag_of(result)} if self.has_tag else None
        return web.json_response(text=result.model_dump_json(), status=self.status, headers=headers)


def _encoded(page: Page[Any]) -> list[bytes]:
    return [item.model_dump_json().encode() for item in page.items]


def _page_of(items: list[bytes], total: int) -> web.Response:
    return streamed_list(b'{"items":[', items, b'],"total":%d}' % total)


@dataclass
class Operations:
    tag: str
    declared: list[Operation] = field(default_factory=list)
    noun: str = "noun"  # takes that word's place in the names and summaries of shared functions

    def __call__(
        self, method: str, path: str, status: int = 200, *, needs_secret: bool = False
    ) -> Callable[[F], F]:
        def declare(function: F) -> F:
            hints = get_type_hints(function)
            name = function.__name__.replace("noun", self.noun.replace(" ", "_"))
            summary = (function.__doc__ or "").replace("{noun}", self.noun)
            is_public = "actor" not in hints and not needs_secret
            self.declared.append(
                Operation(name, summary, method, PREFIX + path, status, is_public, function, hints)
            )
            return function

        return declare
