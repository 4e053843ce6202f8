"""The context that a handler gets: the request, its caller and the services."""

from dataclasses import dataclass
from typing import TypeVar

from aiohttp import web
from pydantic import BaseModel

from admin_api.services.actors import Actor
from admin_api.services.core import Core, Written
from admin_api.web.context import ACTOR, CORE
from admin_api.web.parsing import body_of, path_value, query_of
from admin_api.web.responses import reported

T = TypeVar("T")
M = TypeVar("M", bound=BaseModel)


@dataclass(frozen=True)
class RequestContext:
    request: web.Request

    @property
    def core(self) -> Core:
        return self.request.config_dict[CORE]

    @property
    def actor(self) -> Actor:
        return self.request[ACTOR]

    @property
    def service_args(self) -> tuple[Core, Actor]:
        """The first two arguments of nearly every service."""
        return self.core, self.actor

    def __getitem__(self, name: str) -> str:
        return path_value(self.request, name)

    async def body(self, model: type[M]) -> M:
        return await body_of(self.request, model)

    def query(self, model: type[M]) -> M:
        return query_of(self.request, model)

    def unwrap(self, written: Written[T]) -> T:
        return reported(self.request, written)
