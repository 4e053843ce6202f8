"""The rules that need to look inside a call: on models, tokens, tools and on stored responses."""

import asyncio
from collections.abc import Awaitable, Callable
from typing import TypeVarTuple
from urllib.parse import parse_qsl

from gateway.admission.calls import Call
from gateway.domain.calls import NO_USAGE, Usage
from gateway.domain.errors import Code, Refusal
from gateway.domain.routes import WEBSOCKET
from gateway.domain.rules import Key
from gateway.llm.apis.table import PRIORITY_FIELD
from gateway.llm.apis.terms import UNKNOWN, Api, Cost, Place
from gateway.llm.mcp.tool_lists import ToolListFilter
from gateway.llm.request import fields as requests
from gateway.llm.request.body import Body
from gateway.llm.request.fields import Values
from gateway.llm.request.multipart import form_fields
from gateway.llm.request.reader import Prompt
from gateway.llm.response.model_lists import ListingFilter

Ts = TypeVarTuple("Ts")

_JSON, _FORM, _PATH = Place.JSON, Place.FORM, Place.PATH  # looking a member up is slow
MODEL_PARAMETERS = ("model", "deployment")


def check_head(call: Call, key: Key, target: str, has_body: bool) -> bool:
    """For a key with rules on models, tokens or cost. Returns whether they need the body."""
    api = call.api
    if api.blind_spot and (key.limits_models or key.counts_tokens):  # but it may have a price
        raise blind_to(api.blind_spot, call)
    is_named_in_body = api.model_in is _JSON or (api.model_in is _FORM and has_body)
    if key.limits_models and not is_named_in_body:
        call.models = models_in_target(call, target)
        _check_models(call, key)
        if api.model_in is Place.LISTING:
            call.editor = ListingFilter(key.allows_model)
    may_name_more = api.model_in is _PATH and has_body and (api.is_estimated or api.model_prefix)
    if key.limits_models and (is_named_in_body or may_name_more):
        return True
    return has_body and (
        api.is_metered if key.counts_cost else key.counts_tokens and api.is_estimated
    )


def is_form(api: Api, content_type: bytes, must_be_read: bool) -> bool:
    """Where a form is taken, the content type decides how the upstream reads the body."""
    kind, takes_form = content_type.lower(), api.model_in is _FORM
    is_multipart = takes_form and kind.startswith(b"multipart/")
    is_json = kind.startswith(b"application/json") if takes_form else b"multipart/" not in kind
    if must_be_read and not (is_json or is_multipart):
        raise unreadable()
    return is_multipart


def values_of(prompt: Prompt, body: Body, content_type: bytes = b"") -> Values:
    """It also notes in the body what edits will need."""
    try:
        if body.is_form:
            fields = form_fields(b"".join(body.decoded), content_type, "model")
            values = requests.unambiguous(fields, {})
            body.spans = {it.name: (it.start, it.end) for it in fields}
        else:
            values, body.spans = prompt.values(), prompt.spans
    except ValueError:
        raise unreadable() from None
    body.has_priority = PRIORITY_FIELD in values
    prompt.name_model(values.get("model"))
    return values


def name_other_models(call: Call, values: Values) -> Awaitable[None]:
    return _search(call, _name_other_models, values)


def _name_other_models(call: Call, values: Values) -> None:
    call.other_models = requests.other_models(call.api, values)
    call.makes_media = requests.asks_for_media(call.api, values)


def check_body(
    call: Call, key: Key, values: Values, in_target: list[str], *, must_name_model: bool
) -> Awaitable[None]:
    return _search(call, _check_values, key, values, in_target, must_name_model)


async def _search(call: Call, search: Callable[[Call, *Ts], None], *arguments: *Ts) -> None:
    if call.prompt is not None and call.prompt.is_long:  # it would hold other calls
        await asyncio.to_thread(search, call, *arguments)
    else:
        search(call, *arguments)


def _check_values(
    call: Call, key: Key, values: Values, in_target: list[str], must_name_model: bool
) -> None:
    api = call.api
    if key.limits_models:
        call.models = requests.models_named(api, values, must_name_model) + in_target
        _check_models(call, key)
    if values.get("background") not in (None, False) and key.has_content_rules:
        raise blind_to("a background response")
    if api.response_fields:
        call.continues = requests.responses_named(api, values)
        call.stores_response = api.stores_response and values.get("store") is not False


def estimate_of(call: Call, key: Key, values: Values, default_output: int) -> Usage:
    api, prompt = call.api, call.prompt
    if not (key.needs_estimate and api.is_metered and prompt):
        return NO_USAGE
    generates = api.cost is Cost.INPUT_AND_OUTPUT
    limit = requests.output_cap(api, values, default_output) if generates else 0
    return Usage(prompt.tokens, limit, True)


def check_read_for(key: Key, now: Key) -> None:
    """A body was read for `key`, which may have gained a rule while it came."""
    if (now.limits_models and not key.has_content_rules) or now.counts_cost > key.counts_cost:
        raise rules_have_changed()


def check_again(call: Call, key: Key) -> None:
    """For a call in flight, when its key has changed."""
    if call.may_be_mcp:
        check_tool(call, key)
    if not key.limits_models or call.is_being_inspected:
        return
    api = call.api
    if api.blind_spot:
        raise blind_to(api.blind_spot)
    if call.models is None and call.prompt and api.is_metered and api is not UNKNOWN:
        call.models = list(call.in_path) or [call.prompt.model or call.model or ""]
    _check_models(call, key)


def check_tool(call: Call, key: Key) -> None:
    if isinstance(call.editor, ToolListFilter):
        call.editor.allows = key.allows_tool
    elif key.limits_tools and call.message is None:
        raise rules_have_changed()
    if call.tool and not key.allows_tool(call.tool):
        message = f"This API key may not use the tool '{call.tool}'. tools/list shows those it may."
        raise Refusal(Code.TOOL_DENIED, message)


def models_in_target(call: Call, target: str) -> list[str]:
    names = list(call.in_path) if call.api.model_in is _PATH else []
    if "?" in target:
        pairs = parse_qsl(target.partition("?")[2].replace(";", "&"))
        names += [value for name, value in pairs if name.casefold() in MODEL_PARAMETERS]
    # With none named, the upstream would choose one.
    return names or [""] * (call.api.socket is not None and call.api.model_in is Place.QUERY)


def _check_models(call: Call, key: Key) -> None:
    if not all(map(key.allows_model, call.models or ())):
        raise Refusal(Code.MODEL_DENIED, param="model")


def blind_to(what: str, new_call: Call | None = None) -> Refusal:
    return Refusal(
        Code.RULE_NOT_ENFORCEABLE,
        f"This API key has rules on models, tokens or cost, and the gateway cannot see {what}. "
        "Make ordinary calls, or use a key without those rules.",
        # At a 426, clients that tried a WebSocket first fall back to HTTP.
        status=426 if new_call and new_call.route_method == WEBSOCKET else None,
    )


def rules_have_changed() -> Refusal:
    """For a body that was read for no rule, when one has come meanwhile."""
    return Refusal(Code.MODEL_DENIED, "This API key's rules have just changed. Try again.")


def too_large(limit: int) -> Refusal:
    return Refusal(
        Code.BODY_TOO_LARGE,
        f"The gateway has to hold this call's body, and it holds at most {limit} bytes. Send less.",
    )


def unreadable() -> Refusal:
    return Refusal(
        Code.BAD_REQUEST,
        "The gateway has to read this call's body, and it cannot. Send one JSON object "
        "in UTF-8, plain or in zstd or gzip, or a plain multipart form where one is taken.",
    )


def unreadable_message(limit: int) -> Refusal:
    return Refusal(
        Code.BAD_REQUEST,
        "The gateway has to read this socket's messages, and one was malformed, "
        f"compressed or over {limit} bytes.",
    )
