"""Model and token rules: the ones that need to look inside a call."""

from collections.abc import Sequence
from typing import Any, Protocol
from urllib.parse import parse_qsl, unquote

from gateway.config.schema import LlmSettings
from gateway.domain.errors import Code, Refusal
from gateway.domain.rules import Key
from gateway.llm import requests
from gateway.llm.apis import UNKNOWN, Api, Cost, Place
from gateway.llm.editors import Editor, ListingFilter, UsageChunkRemover
from gateway.llm.json_scanner import JsonScanner
from gateway.llm.metering import Metering
from gateway.llm.multipart import form_fields
from gateway.llm.requests import Splice


class Envelope(Protocol):
    """What a request's head says of its content."""

    target: str
    has_body: bool

    @property
    def content_type(self) -> bytes: ...

    @property
    def is_encoded(self) -> bool: ...


class Content:
    """One call's content, under one key's rules."""

    __slots__ = (
        "_api",
        "_envelope",
        "_is_form",
        "_is_ruled",
        "_models",
        "_scanner",
        "editor",
        "estimate",
        "metering",
        "needs_body",
    )

    def __init__(self, api: Api, key: Key, envelope: Envelope, settings: LlmSettings) -> None:
        self.metering = Metering(api) if api.cost is not Cost.FREE else None
        self.editor: Editor | None = None
        self.estimate = 0
        self._api, self._envelope = api, envelope
        self._models: list[str] | None = None  # None until they are known
        self._is_form = False
        self._scanner: JsonScanner | None = None
        self._is_ruled = False
        if key.limits_models or key.counts_tokens:
            self._apply_to_head(key)
        self.needs_body = self._is_ruled or (
            settings.include_usage == "always" and api.takes_stream_options and envelope.has_body
        )
        if self.needs_body:
            self._prepare_to_read()

    def read(self, data: bytes, last: bool) -> None:
        if self._scanner is not None:
            self._scanner.feed(data)
        if self.metering is not None:
            self.metering.see_request(data, last)

    def decide(self, key: Key, body: Sequence[bytes], settings: LlmSettings) -> Splice | None:
        """Once the whole body has been read. Returns the edit that it needs, if any."""
        scanner, self._scanner = self._scanner, None
        assert scanner is not None
        try:
            values = self._values(scanner, body)
        except Refusal:
            if self._is_ruled or key.limits_models:
                raise
            return None
        if self.metering is not None:
            self.metering.name_model(values.get("model"))
        if key.limits_models:
            self._models = requests.models_named(values) + self._models_in_target()
            self._check_models(key)
        if self._is_ruled and values.get("background") not in (None, False):
            raise _blind_to("a background response")
        if key.counts_tokens and self.metering is not None:
            self.estimate = self.metering.prompt.tokens
        if key.counts_tokens and self._api.cost is Cost.INPUT_AND_OUTPUT:
            self.estimate += requests.output_cap(self._api, values, settings.default_output_tokens)
        return self._ask_for_usage(scanner, key, settings)

    def decline(self, key: Key, settings: LlmSettings) -> None:
        """In place of `decide`, when the body is too large to hold."""
        self._scanner = None
        if self._is_ruled or key.limits_models:
            raise Refusal(
                Code.BODY_TOO_LARGE,
                "This API key has model or token rules, so the gateway has to hold the body, and "
                f"it holds at most {settings.max_body_size} bytes. Send less.",
            )

    def recheck(self, key: Key) -> None:
        """For a call in flight, when its key has changed."""
        if not key.limits_models or self._scanner is not None:  # `decide` is still to come
            return
        if self._api.blind_spot:
            raise _blind_to(self._api.blind_spot)
        if self._models is None and self.metering is not None and self._api is not UNKNOWN:
            self._models = [self.metering.model or ""]
        self._check_models(key)

    def _apply_to_head(self, key: Key) -> None:
        api, has_body = self._api, self._envelope.has_body
        if api.blind_spot:
            raise _blind_to(api.blind_spot)
        in_body = api.model_in is Place.JSON or (api.model_in is Place.FORM and has_body)
        priced = api.cost in (Cost.INPUT, Cost.INPUT_AND_OUTPUT) and has_body
        self._is_ruled = (key.limits_models and in_body) or (key.counts_tokens and priced)
        if key.limits_models and not in_body:
            self._models = self._models_in_target()
            self._check_models(key)
            if api.model_in is Place.LISTING:
                self.editor = ListingFilter(key.allows_model)

    def _prepare_to_read(self) -> None:
        kind = self._envelope.content_type.lower()
        takes_form = self._api.model_in is Place.FORM
        self._is_form = takes_form and kind.startswith(b"multipart/")
        # Where a form is taken, the content type decides how the upstream reads the body.
        is_json = kind.startswith(b"application/json") if takes_form else b"multipart/" not in kind
        if self._is_ruled and (self._envelope.is_encoded or not (is_json or self._is_form)):
            raise _unreadable()
        self._scanner = requests.scanner_for(self._api)
        if self.metering is not None:
            self.metering.name_model(None)

    def _values(self, scanner: JsonScanner, body: Sequence[bytes]) -> dict[str, Any]:
        if self._is_form:
            try:
                fields = form_fields(b"".join(body), self._envelope.content_type, "model")
            except ValueError:
                raise _unreadable() from None
            return requests.unambiguous(fields)
        if not scanner.is_whole:
            raise _unreadable()
        return requests.unambiguous([(field.name, field.value) for field in scanner.fields])

    def _ask_for_usage(
        self, scanner: JsonScanner, key: Key, settings: LlmSettings
    ) -> Splice | None:
        policy = settings.include_usage
        wanted = policy == "always" or (policy == "limited" and key.counts_tokens)
        if not (wanted and self._api.takes_stream_options):
            return None
        if splice := requests.ask_for_usage(scanner):
            self.editor = UsageChunkRemover()
        return splice

    def _models_in_target(self) -> list[str]:
        path, _, query = self._envelope.target.partition("?")
        pairs = parse_qsl(query.replace(";", "&"))
        names = [value for name, value in pairs if name.casefold() == "model"]
        if self._api.model_in is Place.PATH:
            names.append(unquote(path).removeprefix("/v1/models/"))
        return names

    def _check_models(self, key: Key) -> None:
        if not all(map(key.allows_model, self._models or ())):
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
