"""Model and token rules: the ones that need to look inside a call."""

from typing import Any
from urllib.parse import parse_qsl, unquote

from gateway.admission.calls import Call
from gateway.config.schema import LlmSettings
from gateway.domain.errors import Code, Refusal
from gateway.domain.rules import Key
from gateway.llm import requests
from gateway.llm.apis import UNKNOWN, Api, Cost, Place
from gateway.llm.editors import ListingFilter, UsageChunkRemover
from gateway.llm.multipart import form_fields
from gateway.llm.prompts import Prompt, Splice

Form = tuple[bytes, bytes]  # a multipart body, and its content type


def check_head(call: Call, key: Key, target: str, has_body: bool) -> bool:
    """For a key with such rules. Returns whether they need the body."""
    api = call.api
    if api.blind_spot:
        raise _blind_to(api.blind_spot)
    in_body = api.model_in is Place.JSON or (api.model_in is Place.FORM and has_body)
    if key.limits_models and not in_body:
        call.models = _models_in_target(api, target)
        _check_models(call, key)
        if api.model_in is Place.LISTING:
            call.editor = ListingFilter(key.allows_model)
    return (key.limits_models and in_body) or (key.counts_tokens and api.is_estimated and has_body)


def is_form(api: Api, content_type: bytes, is_encoded: bool, must_be_read: bool) -> bool:
    """Where a form is taken, the content type decides how the upstream reads the body."""
    kind, takes_form = content_type.lower(), api.model_in is Place.FORM
    is_multipart = takes_form and kind.startswith(b"multipart/")
    is_json = kind.startswith(b"application/json") if takes_form else b"multipart/" not in kind
    if must_be_read and (is_encoded or not (is_json or is_multipart)):
        raise _unreadable()
    return is_multipart


def check_body(
    call: Call, key: Key, target: str, form: Form | None, settings: LlmSettings, is_ruled: bool
) -> tuple[int, Splice | None]:
    """Once all of it is in `call.prompt`. Returns the tokens to reserve, and any edit."""
    api, prompt = call.api, call.prompt
    assert prompt is not None
    try:
        values = _values(prompt, form)
        prompt.name_model(values.get("model"))
        if key.limits_models:
            call.models = requests.models_named(values) + _models_in_target(api, target)
            _check_models(call, key)
        if is_ruled and values.get("background") not in (None, False):
            raise _blind_to("a background response")
        estimate = prompt.tokens if key.counts_tokens and api.is_metered else 0
        if key.counts_tokens and api.cost is Cost.INPUT_AND_OUTPUT:
            estimate += requests.output_cap(api, values, settings.default_output_tokens)
        policy, splice = settings.include_usage, None
        is_wanted = policy == "always" or (policy == "limited" and key.counts_tokens)
        if is_wanted and api.takes_stream_options and (splice := prompt.ask_for_usage(values)):
            call.editor = UsageChunkRemover()
        return estimate, splice
    except Refusal:
        if is_ruled:
            raise
        return 0, None
    finally:
        prompt.stop_reading()


def pass_unread(prompt: Prompt, settings: LlmSettings, is_ruled: bool) -> int:
    """In place of `check_body`, when the body is too large to hold."""
    prompt.stop_reading()
    if is_ruled:
        raise Refusal(
            Code.BODY_TOO_LARGE,
            "This API key has model or token rules, so the gateway has to hold the body, and "
            f"it holds at most {settings.max_body_size} bytes. Send less.",
        )
    return 0


def check_again(call: Call, key: Key) -> None:
    """For a call in flight, when its key has changed."""
    if not key.limits_models or call.is_being_inspected:
        return
    if call.api.blind_spot:
        raise _blind_to(call.api.blind_spot)
    if call.models is None and call.prompt and call.api.is_metered and call.api is not UNKNOWN:
        call.models = [call.prompt.model or ""]
    _check_models(call, key)


def _values(prompt: Prompt, form: Form | None) -> dict[str, Any]:
    try:
        return requests.unambiguous(form_fields(*form, "model")) if form else prompt.values()
    except ValueError:
        raise _unreadable() from None


def _models_in_target(api: Api, target: str) -> list[str]:
    path, _, query = target.partition("?")
    pairs = parse_qsl(query.replace(";", "&")) if query else []
    names = [value for name, value in pairs if name.casefold() == "model"]
    if api.model_in is Place.PATH:
        names.append(unquote(path).removeprefix("/v1/models/"))
    return names


def _check_models(call: Call, key: Key) -> None:
    if not all(map(key.allows_model, call.models or ())):
        raise Refusal(Code.MODEL_DENIED, param="model")


def _blind_to(what: str) -> Refusal:
    return Refusal(
        Code.RULE_NOT_ENFORCEABLE,
        f"This API key has model or token rules, and the gateway cannot see {what}. "
        "Make ordinary calls, or use a key without those rules.",
    )


def _unreadable() -> Refusal:
    return Refusal(
        Code.BAD_REQUEST,
        "This API key has model or token rules, so the gateway has to read the body, and cannot. "
        "Send one uncompressed JSON object in UTF-8, or a plain multipart form where one is taken.",
    )
