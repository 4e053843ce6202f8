"""What a method and a path settle about a call, before its key or its body is read."""

from dataclasses import dataclass

from gateway.config.schema import UsagePolicy
from gateway.domain.routes import Route
from gateway.llm.apis.terms import NO_MODEL, Api, ModelList
from gateway.upstreams.servers import Candidate


@dataclass(frozen=True, slots=True)
class RoutePlan:
    label: str = "none"  # the route's name in logs and metrics
    route: Route | None = None
    is_public: bool = False
    is_exact: bool = False  # the route is this very path, and no pattern
    prefix: str = ""  # the start of the path, which the upstream does not get
    path: str = ""  # the rest
    api: Api = NO_MODEL
    is_recognized: bool = False  # as a route of one of the APIs
    in_path: tuple[str, ...] = ()  # a model or an id, once for each way that the path can be read

    # Where it can go:
    needs_server: bool = True  # False if the gateway answers it, or another proxy carries it
    upstream: str = ""  # for a call that names no model
    pinned: Candidate | None = None  # a message on a socket has to go to that socket's server
    is_open: bool = False  # it may go to any upstream that takes part in choice by model
    by_model: bool = False
    model_list: ModelList | None = None  # only a server that gives this list speaks the API
    has_fixed_models: bool = False  # an upstream's `models` bind every model that a call names
    has_choice: bool = False  # there are several servers, or an alias's targets
    has_replicas: bool = False

    # What the gateway must find out about the call:
    may_be_mcp: bool = False  # so the rule on tools applies
    is_mcp: bool = False  # so its tasks have owners
    has_sessions: bool = False
    records_places: bool = False  # the gateway has several servers, so it notes which has a file
    takes_slot: bool = False
    has_cap: bool = False  # an upstream has `max_concurrent`
    edits_fields: bool = False  # an upstream has `fields` or `isolate_cache`
    is_priced: bool = False  # so its model is worth finding even in a form, or compressed
    may_bill_extras: bool = False  # an upstream is OpenRouter, whose free models have paid extras
    must_read_body: bool = False
    include_usage: UsagePolicy = "never"  # the most eager of its upstreams' settings
