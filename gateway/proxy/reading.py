"""The read stage: turns a request's head, and its body if need be, into `RequestFacts`."""

import asyncio
import re
from collections.abc import Sequence
from urllib.parse import parse_qsl

from gateway.admission.end_users import end_user_in_headers
from gateway.config.schema import LlmSettings
from gateway.domain.calls import RequestInfo
from gateway.domain.clients import session_in
from gateway.domain.errors import Code, Refusal
from gateway.domain.rules import Key
from gateway.http.errors import HttpError
from gateway.http.exchange import Exchange
from gateway.http.memory import BodyMemory
from gateway.llm.apis import mcp
from gateway.llm.apis.terms import Api, ModelIn, ResourceId
from gateway.llm.decoding import Undecodable, decoder_for
from gateway.llm.mcp.tool_calls import unreadable_message
from gateway.llm.request.edits import HeldBody
from gateway.llm.request.facts import HeadFacts, RequestFacts, facts_of
from gateway.llm.request.fields import NOTHING, Values, Wanted, unambiguous
from gateway.llm.request.multipart import form_fields
from gateway.llm.request.reader import LARGEST_SHORT_BODY, BodyReader
from gateway.proxy.body_plans import BodyShape, Handling, plan_body
from gateway.upstreams.plans import RoutePlan

MODEL_PARAMETERS = ("model", "deployment")

_FORM_FIELDS = {"model", "n"}
_STREAM = b'"stream"'
# Each begins with bytes that no server could take for JSON.
_READABLE_ENCODINGS = (b"zstd", b"gzip", b"x-gzip")
_NOT_UTF8 = re.compile(rb"multipart/|charset\s*=(?!\s*\"?utf-?8\"?\s*(;|$))", re.IGNORECASE)


def read_head(request: RequestInfo, plan: RoutePlan, has_body: bool) -> HeadFacts:
    api, target, client, query_models, resources = plan.api, request.target, request.client, [], []
    if "?" in target:
        pairs = parse_qsl(target.partition("?")[2].replace(";", "&"))
        query_models = [value for name, value in pairs if name.casefold() in MODEL_PARAMETERS]
    if kind := api.id_in_path:
        resources = [ResourceId(kind, rest.partition("/")[0], True) for rest in plan.in_path]
    if plan.has_sessions:
        sessions = mcp.sessions_in(client.header_values(mcp.SESSION_HEADER), target)
        if len(sessions) > 1:
            raise Refusal(Code.BAD_REQUEST, "The request names two sessions. Name one.")
        resources += [ResourceId(mcp.SESSION, session) for session in sessions]
    speaks_mcp = plan.is_mcp or bool(plan.may_be_mcp and client.header_values(mcp.VERSION_HEADER))
    if speaks_mcp:
        resources += mcp.tasks_in_headers(client.header_values)
    model_in = api.model_in
    return HeadFacts(
        has_body,
        model_in in (ModelIn.JSON, ModelIn.QUERY) or (model_in is ModelIn.FORM and has_body),
        plan.in_path if model_in is ModelIn.PATH else (),
        query_models,
        end_user_in_headers(client),
        resources,
        speaks_mcp,
        session_in(client) if plan.has_choice else None,
    )


def read_for_refusal(
    exchange: Exchange, api: Api, facts: RequestFacts | None
) -> RequestFacts | None:
    """Adds the model of a short body that has arrived unread, for the record of a refusal."""
    is_short = 0 < (exchange.length or 0) <= LARGEST_SHORT_BODY
    if exchange.bytes_in or not (api.is_metered and is_short):
        return facts
    reader = BodyReader(api)
    reader.feed(exchange.client.reader.whole_body(), last=True)
    return (facts or RequestFacts(HeadFacts(has_body=True)))._replace(reader=reader)


async def facts_in(
    reader: BodyReader, head: HeadFacts, wanted: Wanted, values: Values | None, body: HeldBody
) -> RequestFacts:
    """The facts of a body that is held. It has no `values` if it could not be read."""
    if reader.is_long:
        return await asyncio.to_thread(facts_of, reader.api, head, wanted, reader, values, body)
    return facts_of(reader.api, head, wanted, reader, values, body)


class RequestReading:
    def __init__(self, settings: LlmSettings) -> None:
        self.settings = settings
        self.memory = BodyMemory(settings.max_buffered)

    async def read(
        self, exchange: Exchange, request: RequestInfo, plan: RoutePlan, key: Key | None
    ) -> RequestFacts:
        api, headers = plan.api, exchange.request.fixed
        head = read_head(request, plan, exchange.has_body)
        if key is None:
            return facts_of(api, head)
        may_stream = b"expect" not in headers and exchange.client.reader.body_may_contain(_STREAM)
        shape = BodyShape(exchange.length or 0, b"content-encoding" in headers, may_stream)
        handling, wanted = plan_body(plan, key, head, shape, self.settings)
        if handling is Handling.PASS:
            return facts_of(api, head, wanted)
        if handling is Handling.WATCH:
            reader = BodyReader(api, NOTHING, plan.may_be_mcp)
            exchange.observer = reader.feed
            return facts_of(api, head, wanted, reader)

        reader, body = BodyReader(api, wanted, plan.may_be_mcp), HeldBody()
        try:
            values = await self._hold(exchange, reader, body, wanted, handling is Handling.HOLD)
            return await facts_in(reader, head, wanted, values, body)
        except (Refusal, HttpError) as error:
            if handling is Handling.HOLD or (isinstance(error, HttpError) and error.status != 503):
                raise
            unread = wanted._replace(model=False, resend=wanted.resend and bool(body.as_sent))
            return await facts_in(reader, head, unread, None, body)
        finally:
            reader.close()

    async def _hold(
        self,
        exchange: Exchange,
        reader: BodyReader,
        body: HeldBody,
        wanted: Wanted,
        is_required: bool,
    ) -> Values:
        """Reads all of the request's body into `body`, and returns the wanted fields."""
        headers, limit = exchange.request.fixed, self.settings.max_body_size
        unreadable = unreadable_message if wanted.tool else unreadable_body
        content_type = headers.get(b"content-type", b"")
        encoding = b",".join(exchange.request.values(b"content-encoding")).lower()
        encoding = b"" if encoding == b"identity" else encoding
        body.is_form, is_json = _kind_of_body(reader.api, content_type)
        is_decodable = encoding in _READABLE_ENCODINGS and not (body.is_form or wanted.tool)
        if is_required and (
            (encoding and not is_decodable)
            or (wanted.model and not (body.is_form or is_json))
            or (wanted.tool and _NOT_UTF8.search(content_type))
        ):
            raise unreadable()
        exchange.observer = None if is_decodable else reader.feed
        if not await exchange.hold(limit, self.memory):
            raise too_large(limit)
        body.as_sent = body.decoded = list(exchange.held or ())
        try:
            if is_decodable:
                body.decoded = await self._decode(exchange, encoding, reader)
            elif encoding:
                raise unreadable()
            if wanted.tasks and not _NOT_UTF8.search(content_type):
                body.is_utf8 = not any(b"\0" in piece for piece in body.decoded)
            if not body.is_form:
                return body.read_by(reader)
            fields = form_fields(
                b"".join(body.decoded), content_type, {"model", *reader.field_names} & _FORM_FIELDS
            )
        except (ValueError, Undecodable):
            raise unreadable() from None
        spans = {field.name: (field.start, field.end) for field in fields}
        body.model_in_form = spans.get("model")
        return unambiguous(fields, {})

    async def _decode(
        self, exchange: Exchange, encoding: bytes, reader: BodyReader
    ) -> Sequence[bytes]:
        limit, pieces, size = self.settings.max_body_size, [], 0
        decode = decoder_for(encoding, 2 * limit + 2**20)
        assert decode is not None
        for data in exchange.held or ():
            for piece in decode(data):
                if (size := size + len(piece)) > limit:
                    raise too_large(limit)
                exchange.charge(len(piece))
                reader.feed(piece, last=False)
                pieces.append(piece)
                await asyncio.sleep(0)  # a small body may decode to a large one
        reader.feed(b"", last=True)
        return pieces


def _kind_of_body(api: Api, content_type: bytes) -> tuple[bool, bool]:
    """Whether the server reads it as a form, and whether as JSON."""
    kind = content_type.lower()
    if api.takes_form:
        return kind.startswith(b"multipart/"), kind.startswith(b"application/json")
    return False, b"multipart/" not in kind


def too_large(limit: int) -> Refusal:
    message = f"The gateway has to hold this call's body, and it holds at most {limit} bytes."
    return Refusal(Code.BODY_TOO_LARGE, f"{message} Send less.")


def unreadable_body() -> Refusal:
    return Refusal(
        Code.BAD_REQUEST,
        "The gateway has to read this call's body, and it cannot. Send one JSON object "
        "in UTF-8, plain or in zstd or gzip, or a plain multipart form where one is taken.",
    )
