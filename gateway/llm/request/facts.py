"""All that later stages know of a request. `facts_of` decides here which model it asks for."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from gateway.domain.calls import NO_USAGE, Usage
from gateway.domain.errors import Code, Refusal
from gateway.llm import shared_ids
from gateway.llm.apis.table import PRIORITY_FIELD
from gateway.llm.apis.terms import Api, Cost, IdField, ModelIn, ResourceId
from gateway.llm.json.editor import NO_CHANGES, Changes
from gateway.llm.mcp.tasks import tasks_in
from gateway.llm.mcp.tool_calls import McpMessage, message_in
from gateway.llm.pricing.price import PLAIN_ORDER, Order
from gateway.llm.request import fields
from gateway.llm.request.edits import HeldBody, stream_options_for_usage
from gateway.llm.request.fields import NOTHING, Values, Wanted, found_at
from gateway.llm.request.reader import BodyReader


class HeadFacts(NamedTuple):
    """What is known without the body."""

    has_body: bool
    must_name_model: bool = False  # otherwise the server would choose one
    path_models: Sequence[str] = ()  # one for each way that the path can be read
    query_models: Sequence[str] = ()
    end_user: str | None = None
    resources: Sequence[ResourceId] = ()
    speaks_mcp: bool = False
    session: bytes | None = None  # only where it may decide between servers
    is_head_only: bool = False  # the way in will see neither the body nor the response


class RequestFacts(NamedTuple):
    head: HeadFacts
    wanted: Wanted = NOTHING  # what was looked for, by the key's rules at the time
    model: str | None = None  # the model asked for
    is_model_a_hint: bool = False  # only the query names it, and the server may ignore that
    is_model_ambiguous: bool = False  # the request has two names for it, or one that is no string
    other_models: Collection[str] = ()  # adapters, fallbacks and the models of built-in tools
    hides_a_model: bool = False  # the server could run one that the request does not plainly name
    has_fallbacks: bool = False
    has_default_fallbacks: bool = False
    order: Order = PLAIN_ORDER
    is_background: bool = False
    estimate: Usage = NO_USAGE  # the prompt's tokens, and the most that it can generate
    end_user: str | None = None
    resources: Sequence[ResourceId] = ()  # the stored responses, files and the like that it names
    hands_out: tuple[IdField, ...] = ()  # the ids that its response may have
    may_store: bool = True
    has_priority: bool = False
    usage_options: bytes | None = None  # the `stream_options` that it needs to report usage
    mcp_message: McpMessage | None = None  # only under a rule on tools
    reader: BodyReader | None = None  # which goes on reading a body that is not held
    body: HeldBody | None = None  # only if it may be edited or sent again
    changes: Changes = NO_CHANGES  # to that body. The other facts are those of the changed one.

    def with_watched_body(self) -> "RequestFacts":
        """Adds the model of a body that has passed unheld, as far as it has been seen."""
        if self.reader is None or self.wanted.model or self.head.path_models:
            return self
        if model := self.reader.model:
            return self._replace(model=model, is_model_a_hint=False)
        return self._replace(hides_a_model=self.reader.api.is_estimated)

    def without_extras(self) -> "RequestFacts":
        """Leaves out what an upstream's `fields` may yet change."""
        return RequestFacts(self.head, self.wanted, self.model, mcp_message=self.mcp_message)

    def may_use_a_model(self, api: Api) -> bool:
        """Whether limits on tokens and cost bind the call."""
        is_work = api.is_estimated or (api.is_metered and self.head.has_body)
        return bool(is_work or api.blind_spot or (api.socket and self.model))

    @property
    def tool(self) -> str:
        found_by = self.mcp_message or self.reader
        return found_by.tool if found_by else ""


def facts_of(
    api: Api,
    head: HeadFacts,
    wanted: Wanted = NOTHING,
    reader: BodyReader | None = None,
    values: Values | None = None,
    body: HeldBody | None = None,
) -> RequestFacts:
    """`values` are the body's fields, if it was held and could be read."""
    is_read, values = values is not None, values or {}

    in_body = found_at(values, api.model_fields)
    names = [*head.path_models, *in_body, *head.query_models]
    models = [name.removeprefix(api.model_prefix) for name in names if name and type(name) is str]
    model = models[0] if models else None
    is_in_query_alone = model is not None and not (head.path_models or any(in_body))
    is_model_a_hint = is_in_query_alone and api.socket is None
    can_tell = head.must_name_model and (is_read or api.model_in is ModelIn.QUERY)
    is_unnamed = can_tell and (model is None or is_model_a_hint)
    is_no_string = any(type(name) is not str for name in in_body)
    second_names = {*models} - {model}
    others = fields.other_models_in(api, values, wanted)

    resources = list(head.resources)
    for kind, path in api.id_fields:
        for resource_id in found_at(values, (path,)):
            if not isinstance(resource_id, str):
                raise Refusal(Code.BAD_REQUEST, f"A {kind.noun}'s id must be a string.")
            resources.append(ResourceId(kind, resource_id))
    hands_out = api.hands_out
    if wanted.tasks:
        resources += tasks_in(b"".join(body.decoded) if body and body.is_utf8 else None)
    if (wanted.resend or wanted.places) and body and body.decoded and (api.refers_to or hands_out):
        text = b"".join(body.decoded)
        if wanted.resend:
            resources += shared_ids.ids_in(text, shared_ids.fields_for(text, api.refers_to))
        hands_out = shared_ids.fields_for(text, hands_out)
    elif api.rarely_hands_out:
        hands_out = ()
    if hands_out and api.creates and values.get("store") is False:  # so its items have no ids
        hands_out = tuple(field for field in hands_out if field.name != "id")

    estimate = NO_USAGE
    if reader and is_read and wanted.estimate and api.is_metered:
        generates = api.cost is Cost.INPUT_AND_OUTPUT
        cap = fields.output_cap(api, values, wanted.default_output_tokens) if generates else 0
        estimate = Usage(reader.estimate_tokens(), cap, estimated=True)

    usage_options = stream_options_for_usage(values) if wanted.usage else None
    has_priority = PRIORITY_FIELD in values
    return RequestFacts(
        head=head,
        wanted=wanted,
        model=model,
        is_model_a_hint=is_model_a_hint,
        is_model_ambiguous=is_no_string or bool(second_names),
        other_models=(others.names | second_names) - {model},
        hides_a_model=others.may_hide_one or is_no_string or is_unnamed,
        has_fallbacks=others.has_fallbacks,
        has_default_fallbacks=others.has_default_fallbacks,
        order=fields.order_in(api, values, wanted) if wanted.order and is_read else PLAIN_ORDER,
        is_background=values.get("background") not in (None, False),
        estimate=estimate,
        end_user=head.end_user or (fields.end_user_in(values) if wanted.end_user else None),
        resources=resources,
        hands_out=hands_out,
        may_store=values.get("store") is not False,
        has_priority=has_priority,
        usage_options=usage_options,
        mcp_message=message_in(values) if wanted.tool else None,
        reader=reader,
        body=body if wanted.resend or wanted.edits or usage_options or has_priority else None,
    )
