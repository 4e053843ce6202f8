"""Reads bodies and queries into the services' models, or refuses and names the field."""

import asyncio
import json
import re
from contextvars import ContextVar
from typing import Any, TypeVar

import orjson
from aiohttp import web
from aiohttp.typedefs import Handler
from pydantic import BaseModel, ValidationError

from admin_api.web.context import ACTOR, CORE
from gateway.config.problems import Problem, problems_in, shown
from gateway.domain.documents import DEEPEST, check_storable
from gateway.domain.errors import Code, Refusal

M = TypeVar("M", bound=BaseModel)

# The largest body, in KB, by who sends it.
_FROM_A_STRANGER, _FROM_A_USER, _FROM_AN_ADMIN, _OF_AN_IMPORT = 64, 256, 4 * 1024, 32 * 1024
_LONG_NUMBER = re.compile(rb"[:,\[]\s*-?[0-9]{19}")
_IMPORT_PATH = "/api/admin/keys/import"
# Set for each request, so that no form or route can forget to check an amount's currency.
_currency = ContextVar[str | None]("currency", default=None)


class InvalidFields(Refusal):
    def __init__(self, problems: list[Problem]) -> None:
        self.problems = problems
        message = " ".join(problem.sentence for problem in problems[:10])
        super().__init__(
            Code.BAD_REQUEST, message, param=re.sub(r"\[\d+\]$", "", problems[0].path) or None
        )


@web.middleware
async def knowing_the_currency(request: web.Request, handler: Handler) -> web.StreamResponse:
    _currency.set(request.config_dict[CORE].settings.currency)
    return await handler(request)


def validate(model: type[M], data: Any) -> M:
    try:
        return model.model_validate(data, context={"currency": _currency.get()})
    except ValidationError as error:
        raise InvalidFields(problems_in(error, model)) from None


async def read_body(request: web.Request) -> bytes:
    limit = _size_limit(request)
    spelled = f"{limit // 1024} MB" if limit >= 1024 else f"{limit} KB"
    too_large = Refusal(
        Code.BODY_TOO_LARGE, f"The body is over {spelled}, the most that you may send here."
    )
    if (request.content_length or 0) > limit * 1024:
        raise too_large
    body = bytearray()
    try:
        async with asyncio.timeout(request.config_dict[CORE].settings.clients.stall_timeout):
            async for piece in request.content.iter_any():
                body += piece
                if len(body) > limit * 1024:
                    raise too_large
    except TimeoutError:
        raise Refusal(Code.REQUEST_TIMEOUT) from None
    return bytes(body)


def _size_limit(request: web.Request) -> int:
    if ACTOR not in request:
        return _FROM_A_STRANGER
    if not request[ACTOR].is_admin():
        return _FROM_A_USER
    return _OF_AN_IMPORT if request.path == _IMPORT_PATH else _FROM_AN_ADMIN


def parse_json(text: bytes, field: str = "") -> Any:
    """The one reader of JSON from a user. It takes only what every JSON writer can write again."""
    document = problem = None
    try:
        document = orjson.loads(text)
    except orjson.JSONDecodeError as error:
        where = f"not valid JSON, at line {error.lineno}, column {error.colno}"
        problem = Problem(field, where if field else f"The body is {where}")
    # A laxer reader can tell which field is at fault, and does not round a long number.
    if problem or _LONG_NUMBER.search(text):
        try:
            problem = _unstorable_in(json.loads(text), field) or problem
        except RecursionError:
            problem = Problem(field, f"A value may be nested at most {DEEPEST} deep")
        except ValueError:
            pass
    if problem:
        raise InvalidFields([problem])
    return document


def _unstorable_in(document: Any, field: str) -> Problem | None:
    parts = document if isinstance(document, dict) and not field else {field: document}
    for name, value in parts.items():
        try:
            check_storable(value)
        except ValueError as error:
            return Problem(shown(name), str(error))
    return None


async def read_json(request: web.Request) -> Any:
    """Parses the body as JSON whatever its content type, since `curl -d` calls it a form."""
    return parse_json((await read_body(request)).removeprefix(b"\xef\xbb\xbf") or b"{}")


async def body_of(request: web.Request, model: type[M]) -> M:
    return validate(model, await read_json(request))


def query_of(request: web.Request, model: type[M]) -> M:
    """Validates the query string. An empty value counts as absent, as a blank form field does."""
    return validate(model, {name: value for name, value in request.query.items() if value})


def path_value(request: web.Request, name: str) -> str:
    value = request.match_info[name]
    if not value.isprintable():  # and no database would take it
        raise Refusal(Code.NOT_FOUND)
    return value
