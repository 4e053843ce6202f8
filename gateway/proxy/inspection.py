"""Reads a call's body once, holding it back only if a rule, a choice or exact usage needs it."""

import asyncio

from gateway.admission import content
from gateway.admission.calls import Call
from gateway.admission.end_users import end_user_in_headers
from gateway.admission.ownership import may_continue_any
from gateway.config.schema import LlmSettings, UsagePolicy
from gateway.domain.calls import NO_USAGE, Usage
from gateway.domain.errors import Refusal
from gateway.domain.rules import Key
from gateway.http.errors import HttpError
from gateway.http.exchange import BodyMemory, Exchange
from gateway.llm.apis.terms import Api, Place
from gateway.llm.decoding import Undecodable, decoder_for
from gateway.llm.request.body import Body
from gateway.llm.request.fields import (
    Values,
    Wanted,
    end_user_in,
    fields_for_extras,
    fields_of,
    the_model,
)
from gateway.llm.request.reader import LARGEST_KEPT, Prompt
from gateway.upstreams.catalogue import RoutePlan

_CHEAP_TO_HOLD = 256 * 1024
# Each begins with bytes that no server could take for JSON.
_READABLE_ENCODINGS = (b"zstd", b"gzip", b"x-gzip")
_JSON = b"application/json"
_NAMED_IN_BODY = (Place.JSON, Place.FORM)


class Inspector:
    def __init__(self, settings: LlmSettings) -> None:
        self.settings = settings
        self.memory = BodyMemory(settings.max_buffered)
        self._cheap = min(_CHEAP_TO_HOLD, settings.max_body_size)

    async def inspect(self, call: Call, exchange: Exchange, plan: RoutePlan) -> Usage:
        """Applies the rules on content, and finds the model. Returns what to reserve."""
        key, api = call.rights, call.api
        assert key is not None
        if call.in_path and api.is_metered:
            call.model = call.in_path[0]
        must_read = key.has_content_rules and content.check_head(
            call, key, exchange.request.target, exchange.has_body
        )
        if api.response_fields:
            call.stores_response = api.stores_response
            must_read = must_read or (exchange.has_body and not may_continue_any(key))
        seeks_end_user = False
        if key.end_users is not None:
            call.named_end_user = end_user_in_headers(exchange.request.headers)
            seeks_end_user = not call.named_end_user and api.is_estimated and exchange.has_body
        if (
            plan.needs_model_alone
            and not (must_read or seeks_end_user)
            and _is_plain(call, exchange)
        ):
            return NO_USAGE
        must_read = must_read or (plan.must_read_body and exchange.has_body)
        if must_read or seeks_end_user or self._is_worth_holding(api, exchange, plan):
            return await self._inspect_body(call, key, exchange, plan, must_read)
        if plan.by_model or key.counts_cost:
            call.has_body = exchange.has_body
            in_target = content.models_in_target(call, exchange.request.target)
            _choose_model(call, {}, in_target)
        if api.is_metered:
            call.prompt = Prompt(api)
            exchange.observer = call.prompt.feed
        elif api.socket is not None:
            call.models = content.models_in_target(call, exchange.request.target)
        return NO_USAGE

    def _is_worth_holding(self, api: Api, exchange: Exchange, plan: RoutePlan) -> bool:
        """With no rule: to send it again, to price it, or to edit it."""
        if (plan.has_choice or plan.has_cap) and exchange.has_body:
            limit = self.settings.max_body_size if api.is_metered else self._cheap
            return api.is_estimated or 0 < (exchange.length or 0) <= limit
        if plan.is_priced and (
            api.model_in is Place.FORM or b"content-encoding" in exchange.request.headers
        ):
            return 0 < (exchange.length or 0) <= self.settings.max_body_size
        if not api.takes_stream_options:
            return False
        if plan.include_usage != "auto":
            return plan.include_usage == "always" and exchange.has_body
        return (
            0 < (exchange.length or 0) <= self._cheap
            and exchange.client.reader.body_may_contain(b'"stream"')
            and b"expect" not in exchange.request.headers
        )

    async def _inspect_body(
        self, call: Call, key: Key, exchange: Exchange, plan: RoutePlan, must_read: bool
    ) -> Usage:
        """Unless it must be read, a body that cannot be held or read goes on as it is."""
        api, request, limit = call.api, exchange.request, self.settings.max_body_size
        content_type = request.headers.get(b"content-type", b"")
        is_form = content.is_form(api, content_type, must_be_read=must_read)
        prompt = call.prompt = Prompt(api, wanted_for(api, key, plan))
        encoding = b""
        if b"content-encoding" in request.headers:
            encoding = b",".join(request.values(b"content-encoding")).lower()
            encoding = b"" if encoding == b"identity" else encoding
        is_undecodable = encoding and (is_form or encoding not in _READABLE_ENCODINGS)
        if is_undecodable and must_read:
            raise content.unreadable()
        exchange.observer = prompt.feed if is_undecodable or not encoding else None
        call.is_being_inspected = True
        try:
            if not await exchange.hold(limit, self.memory):
                raise content.too_large(limit)
            body = Body(list(exchange.held or ()), is_form=is_form)
            if plan.has_choice:
                call.body = body
            if is_undecodable:
                raise content.unreadable()
            body.decoded = (
                await self._decode(exchange, encoding, prompt) if encoding else body.as_sent
            )
            values = content.values_of(prompt, body, content_type)
            key = await _apply_rules(call, key, values, request.target)
            if key.end_users is not None:
                call.named_end_user = call.named_end_user or end_user_in(values)
            if plan.by_model or key.counts_cost:
                await find_models(
                    call, values, plan, content.models_in_target(call, request.target)
                )
            if api.takes_stream_options and wants_usage(plan.include_usage, key):
                body.asking_for_usage = prompt.ask_for_usage(values)
            if body.asking_for_usage or body.has_priority:
                call.body = body
            return content.estimate_of(call, key, values, self.settings.default_output_tokens)
        except (Refusal, HttpError) as error:
            is_the_clients = isinstance(error, HttpError) and error.status != 503
            if must_read or is_the_clients or (call.rights or key).limits_models:
                raise
            return NO_USAGE
        finally:
            call.is_being_inspected = False
            prompt.stop_reading()

    async def _decode(self, exchange: Exchange, encoding: bytes, prompt: Prompt) -> list[bytes]:
        limit, pieces, size = self.settings.max_body_size, [], 0
        decode = decoder_for(encoding, 2 * limit + 2**20)
        assert decode is not None
        try:
            for data in exchange.held or ():
                for piece in decode(data):
                    if (size := size + len(piece)) > limit:
                        raise content.too_large(limit)
                    exchange.charge(len(piece))
                    prompt.feed(piece, False)
                    pieces.append(piece)
                    await asyncio.sleep(0)  # a small body may decode to a large one
        except Undecodable:
            raise content.unreadable() from None
        prompt.feed(b"", True)
        return pieces


def _is_plain(call: Call, exchange: Exchange) -> bool:
    """Takes a short body whose model is clear at a glance, at a third of the cost of reading it."""
    request = exchange.request
    if (
        not 0 < (exchange.length or 0) <= LARGEST_KEPT
        or request.target != request.path
        or b"content-encoding" in request.headers
        or request.headers.get(b"content-type", _JSON) != _JSON
    ):
        return False
    prompt, text = Prompt(call.api), exchange.client.reader.whole_body()
    if b'"stream"' in text or b"\\u" in text or text.lower().count(b'"model"') != 1:
        return False
    if not prompt.read_whole(text):
        return False
    call.prompt, call.chosen_by, call.body = prompt, prompt.model, Body([exchange.take()], [text])
    return True


def model_at_hand(call: Call, exchange: Exchange) -> str | None:
    """For the record of a refusal, if a short body has come already and nothing has read it."""
    if exchange.bytes_in or not (
        call.api.is_metered and 0 < (exchange.length or 0) <= LARGEST_KEPT
    ):
        return None
    prompt = Prompt(call.api)
    return prompt.model if prompt.read_whole(exchange.client.reader.whole_body()) else None


def wanted_for(api: Api, key: Key, plan: RoutePlan) -> Wanted:
    for_rules = key.has_content_rules or plan.has_fixed_models
    return fields_of(api, for_rules, plan.by_model or plan.has_cap, key.end_users is not None)


def wants_usage(policy: UsagePolicy, key: Key | None) -> bool:
    return policy in ("auto", "always") or bool(policy == "limited" and key and key.counts_tokens)


async def find_models(call: Call, values: Values, plan: RoutePlan, in_target: list[str]) -> None:
    _choose_model(call, values, in_target)
    is_bound = plan.has_fixed_models or (call.rights and call.rights.counts_cost)
    if is_bound and not fields_for_extras(call.api).isdisjoint(values):
        await content.name_other_models(call, values)


def _choose_model(call: Call, values: Values, in_target: list[str]) -> None:
    api = call.api
    call.chosen_by = the_model(api, values, in_target)
    if in_target and api.socket is None and api.model_in is not Place.PATH:
        call.is_model_a_hint = the_model(api, values, []) is None


async def _apply_rules(call: Call, read_for: Key, values: Values, target: str) -> Key:
    """Returns the key as it stands, which may have changed while the body came."""
    key = call.rights or read_for
    content.check_read_for(read_for, key)
    in_target = content.models_in_target(call, target) if key.limits_models else []
    must_name_model = call.api.model_in in _NAMED_IN_BODY
    await content.check_body(call, key, values, in_target, must_name_model=must_name_model)
    call.is_being_inspected = False
    if call.rights is not key:  # it changed while a long body was searched
        content.check_again(call, call.rights or key)
    return key
