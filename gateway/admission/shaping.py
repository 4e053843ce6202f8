"""Shapes a request for one upstream: by its `fields`, and by the key's cap on output."""

import hmac
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import orjson

from gateway.admission.rules import rules_have_changed
from gateway.domain.rules import Key
from gateway.llm.apis.table import PRIORITY_FIELD, SALT_FIELD
from gateway.llm.apis.terms import Api
from gateway.llm.estimates import tokens_in
from gateway.llm.json.editor import ObjectEditor
from gateway.llm.request.caps import cap_output
from gateway.llm.request.facts import RequestFacts, facts_of
from gateway.llm.request.fields import output_cap
from gateway.upstreams.plans import RoutePlan
from gateway.upstreams.servers import Upstream


def needs_shaping(plan: RoutePlan, key: Key) -> bool:
    api = plan.api
    return (plan.edits_fields and api.is_metered) or bool(key.output_cap and api.obeyed_caps)


class Shaping:
    def __init__(self, salt_key: bytes) -> None:
        self._salt_key = salt_key

    def shape(
        self, plan: RoutePlan, key: Key | None, facts: RequestFacts, upstream: Upstream
    ) -> RequestFacts:
        """Returns the facts of the request as it is to be sent, and the changes that make it so."""
        api, body, reader = plan.api, facts.body, facts.reader
        if key is None or not (needs_shaping(plan, key) or facts.has_priority):
            return facts
        if not facts.head.has_body or (body and body.is_form):
            return facts
        if not (body and body.layout and reader):
            raise rules_have_changed()  # since the body was passed over
        with body.editing(api, {}) as editor:
            if facts.has_priority and upstream.slots:
                editor.drop(PRIORITY_FIELD)
            if plan.edits_fields and api.is_metered:
                _in_each_place(editor, api, partial(self._edit_fields, api, key, upstream))
            uncapped = reader.with_changes(body.values, editor.changes)
            if (cap := key.output_cap) and api.obeyed_caps:
                obeyed = (upstream.chat_cap,) if api.has_chat_cap else api.obeyed_caps
                _in_each_place(editor, api, lambda place: cap_output(place, api, cap, obeyed))
            growth = sum(len(text) - (end - start) for start, end, text in editor.splices())
        values = reader.with_changes(body.values, editor.changes)
        if values != body.values and needs_shaping(plan, key):
            facts = _keeping_identity(
                facts_of(api, facts.head, facts.wanted, reader, values), facts
            )
        if (estimate := facts.estimate).estimated:
            # A generous cap is no reason to reserve more than the call would have without it.
            output = output_cap(api, uncapped, facts.wanted.default_output_tokens)
            prompt = estimate.input_tokens + (tokens_in(growth) if plan.edits_fields else 0)
            estimate = replace(
                estimate,
                input_tokens=max(0, prompt),
                output_tokens=min(estimate.output_tokens, output),
            )
        return facts._replace(estimate=estimate, changes=editor.changes)

    def _edit_fields(self, api: Api, key: Key, upstream: Upstream, editor: ObjectEditor) -> None:
        settings = upstream.settings
        for path in settings.fields.drop:
            editor.drop(path)
        for path, value in settings.fields.default.items():
            if editor.get(path) is None:
                editor.set(path, orjson.dumps(value))
        for path, value in settings.fields.set.items():
            editor.set(path, orjson.dumps(value))
        if settings.isolate_cache and api.is_estimated:
            editor.set(SALT_FIELD, self._salt(key, settings.isolate_cache == "project"))

    def _salt(self, key: Key, by_project: bool) -> bytes:
        """It is keyed, so that nobody who reaches the server another way can work out another's."""
        whose = (by_project and key.record.project_id) or key.record.caller
        return orjson.dumps(hmac.digest(self._salt_key, whose.encode(), "sha256").hex())


def _in_each_place(editor: ObjectEditor, api: Api, edit: Callable[[ObjectEditor], None]) -> None:
    """A server may read a nested copy of the request's fields, so that has to be right too."""
    edit(editor)
    if api.nests_in and (inner := editor.inner(api.nests_in)):
        edit(inner)
        editor.set(api.nests_in, inner.text())


def _keeping_identity(changed: RequestFacts, original: RequestFacts) -> RequestFacts:
    """No edit changes which model is asked for, who is asking, or whose ids they name."""
    return changed._replace(
        model=original.model,
        is_model_a_hint=original.is_model_a_hint,
        end_user=original.end_user,
        resources=original.resources,
        hands_out=original.hands_out,
        body=original.body,
    )
