"""Reads a call's body once, holding it back only if a rule needs that."""

from gateway.admission import content
from gateway.admission.calls import Call
from gateway.config.schema import LlmSettings
from gateway.http.exchange import BodyMemory, Exchange
from gateway.llm.prompts import Prompt


class Inspector:
    def __init__(self, settings: LlmSettings) -> None:
        self._settings = settings
        self._always_asks_for_usage = settings.include_usage == "always"
        self._memory = BodyMemory(settings.max_buffered)

    async def inspect(self, call: Call, exchange: Exchange) -> int:
        """Applies model and token rules. Returns the tokens to reserve."""
        key, api, request, settings = call.rights, call.api, exchange.request, self._settings
        assert key is not None
        is_ruled = (key.limits_models or key.counts_tokens) and content.check_head(
            call, key, request.target, exchange.has_body
        )
        if not is_ruled and not (
            self._always_asks_for_usage and api.takes_stream_options and exchange.has_body
        ):
            if api.is_metered:
                call.prompt = Prompt(api)
                exchange.observer = call.prompt.feed
            return 0

        content_type = request.headers.get(b"content-type", b"")
        is_encoded = request.values(b"content-encoding") not in ([], [b"identity"])
        is_form = content.is_form(api, content_type, is_encoded, must_be_read=is_ruled)
        prompt = call.prompt = Prompt(api, is_checked=True)
        exchange.observer, call.is_being_inspected = prompt.feed, True
        is_held = await exchange.hold(settings.max_body_size, self._memory)
        # The key may have changed meanwhile.
        key, call.is_being_inspected = call.rights or key, False
        is_ruled = is_ruled or key.limits_models
        if not is_held:
            return content.pass_unread(prompt, settings, is_ruled)
        form = (b"".join(exchange.held or ()), content_type) if is_form else None
        estimate, splice = content.check_body(call, key, request.target, form, settings, is_ruled)
        if splice is not None:
            exchange.splice(*splice)
        return estimate
