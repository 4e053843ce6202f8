"""Reads a call's body once, holding it back only if a rule or exact usage needs that."""

import asyncio
from collections.abc import Sequence

from gateway.admission import content
from gateway.admission.calls import Call
from gateway.admission.ownership import may_continue_any
from gateway.config.schema import LlmSettings
from gateway.domain.errors import Refusal
from gateway.domain.rules import Key
from gateway.http.exchange import BodyMemory, Exchange
from gateway.http.faults import Fault
from gateway.llm.apis.terms import Place
from gateway.llm.decoding import Undecodable, decoder_for
from gateway.llm.prompts import Prompt
from gateway.llm.requests import fields_of

_CHEAP_TO_HOLD = 256 * 1024
# Each begins with bytes that no server could take for JSON.
_READABLE_ENCODINGS = (b"zstd", b"gzip", b"x-gzip")
_NAMED_IN_BODY = (Place.JSON, Place.FORM)


class Inspector:
    def __init__(self, settings: LlmSettings) -> None:
        self.settings = settings
        self.memory = BodyMemory(settings.max_buffered)
        self._policy = settings.include_usage
        self._cheap = min(_CHEAP_TO_HOLD, settings.max_body_size)

    async def inspect(self, call: Call, exchange: Exchange) -> int:
        """Applies model and token rules. Returns the tokens to reserve."""
        key, api = call.rights, call.api
        assert key is not None
        if call.in_path and api.is_metered:
            call.model = call.in_path[0]
        is_ruled = key.has_content_rules and content.check_head(
            call, key, exchange.request.target, exchange.has_body
        )
        if api.response_fields:
            call.stores_response = api.stores_response
            is_ruled = is_ruled or (exchange.has_body and not may_continue_any(key))
        if is_ruled or (api.takes_stream_options and self._is_worth_holding(exchange)):
            return await self._inspect_body(call, key, exchange, is_ruled)
        if api.is_metered:
            call.prompt = Prompt(api)
            exchange.observer = call.prompt.feed
        elif api.socket is not None:
            call.models = content.models_in_target(call, exchange.request.target)
        return 0

    def _is_worth_holding(self, exchange: Exchange) -> bool:
        """With no rule, only to ask a stream for its usage."""
        if self._policy != "auto":
            return self._policy == "always" and exchange.has_body
        return (
            0 < (exchange.length or 0) <= self._cheap
            and exchange.client.reader.body_may_contain(b'"stream"')
            and b"expect" not in exchange.request.headers
        )

    async def _inspect_body(self, call: Call, key: Key, exchange: Exchange, is_ruled: bool) -> int:
        """Without a rule, a body that cannot be held or read goes on as it is."""
        api, request, most = call.api, exchange.request, self.settings.max_body_size
        content_type = request.headers.get(b"content-type", b"")
        is_form = content.is_form(api, content_type, must_be_read=is_ruled)
        prompt = call.prompt = Prompt(api, fields_of(api, for_rules=key.has_content_rules))
        encoding = b""
        if b"content-encoding" in request.headers:
            encoding = b",".join(request.values(b"content-encoding")).lower()
            encoding = b"" if encoding == b"identity" else encoding
        if encoding and is_ruled and (is_form or encoding not in _READABLE_ENCODINGS):
            raise content.unreadable()
        exchange.observer, call.is_being_inspected = None if encoding else prompt.feed, True
        try:
            if not await exchange.hold(most, self.memory):
                raise content.too_large(most)
            body: Sequence[bytes] = exchange.held or ()
            if encoding:
                body = await self._decode(exchange, encoding, prompt)
            values = content.values_of(prompt, (b"".join(body), content_type) if is_form else None)
            content.check_read_for(key, call.rights or key)
            key = call.rights or key
            in_target = content.models_in_target(call, request.target) if key.limits_models else []
            await content.check_body(
                call, key, values, in_target, must_name_model=api.model_in in _NAMED_IN_BODY
            )
            if call.rights is not key:  # it changed while a long body was searched
                call.is_being_inspected = False
                content.check_again(call, call.rights or key)
            if (
                api.takes_stream_options
                and self._wants_usage(key)
                and (splice := prompt.ask_for_usage(values))
            ):
                call.asking_for_usage = splice.applied_to(body)
            return content.tokens_to_reserve(call, key, values, self.settings.default_output_tokens)
        except (Refusal, Fault) as error:
            is_the_clients = isinstance(error, Fault) and error.status != 503
            if is_ruled or is_the_clients or (call.rights or key).limits_models:
                raise
            return 0
        finally:
            call.is_being_inspected = False
            prompt.stop_reading()

    def _wants_usage(self, key: Key) -> bool:
        return self._policy in ("auto", "always") or (
            self._policy == "limited" and key.counts_tokens
        )

    async def _decode(self, exchange: Exchange, encoding: bytes, prompt: Prompt) -> list[bytes]:
        most, pieces, size = self.settings.max_body_size, [], 0
        decode = decoder_for(encoding, 2 * most + 2**20)
        assert decode is not None
        try:
            for data in exchange.held or ():
                for piece in decode(data):
                    if (size := size + len(piece)) > most:
                        raise content.too_large(most)
                    exchange.charge(len(piece))
                    prompt.feed(piece, False)
                    pieces.append(piece)
                    await asyncio.sleep(0)  # a small body may decode to a large one
        except Undecodable:
            raise content.unreadable() from None
        prompt.feed(b"", True)
        return pieces
