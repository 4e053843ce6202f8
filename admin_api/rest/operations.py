"""Declares operations. Their signatures drive parsing, rendering and the OpenAPI document.

A function takes `core` and, unless it is public, `actor`; then any of `body`, `query`, `request`
and the parameters of its path. It returns a view, a view in `Written`, or nothing.
"""

import re
from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar, get_type_hints

from aiohttp import web
from pydantic import BaseModel

from admin_api.services.core import Written
from admin_api.web.context import CORE, actor_of
from admin_api.web.parsing import body_of, path_value, query_of

F = TypeVar("F", bound=Callable[..., Awaitable[Any]])

PREFIX = "/api/admin"


@dataclass(frozen=True)
class Operation:
    method: str
    path: str
    status: int
    function: Callable[..., Awaitable[Any]]
    hints: dict[str, Any]

    @property
    def path_names(self) -> list[str]:
        return re.findall(r"\{(\w+)", self.path)

    async def handle(self, request: web.Request) -> web.StreamResponse:
        arguments: dict[str, Any] = {"core": request.config_dict[CORE]}
        if "actor" in self.hints:
            arguments["actor"] = await actor_of(request)
        if "request" in self.hints:
            arguments["request"] = request
        if "body" in self.hints:
            arguments["body"] = await body_of(request, self.hints["body"])
        if "query" in self.hints:
            arguments["query"] = query_of(request, self.hints["query"])
        arguments.update({name: path_value(request, name) for name in self.path_names})
        return self._render(await self.function(**arguments))

    def _render(
        self, result: Written[Any] | BaseModel | web.StreamResponse | None
    ) -> web.StreamResponse:
        if isinstance(result, web.StreamResponse):
            return result
        headers = {}
        if isinstance(result, Written):
            headers["X-Keyturn-Propagated"] = str(result.propagated).lower()
            result = result.value
        if not isinstance(result, BaseModel):
            return web.Response(status=self.status, headers=headers)
        return web.json_response(text=result.model_dump_json(), status=self.status, headers=headers)


@dataclass
class Operations:
    tag: str
    declared: list[Operation] = field(default_factory=list)

    def __call__(self, method: str, path: str, status: int = 200) -> Callable[[F], F]:
        def declare(function: F) -> F:
            hints = get_type_hints(function)
            self.declared.append(Operation(method, PREFIX + path, status, function, hints))
            return function

        return declare
