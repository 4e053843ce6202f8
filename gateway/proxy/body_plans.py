"""Decides, before any of a request's body is read, what is done with it. It does no I/O."""

from enum import Enum, auto
from typing import NamedTuple

from gateway.admission.shaping import needs_shaping
from gateway.config.schema import LlmSettings, UsagePolicy
from gateway.domain.rules import Key
from gateway.llm.apis.terms import ModelIn
from gateway.llm.request.facts import HeadFacts
from gateway.llm.request.fields import Wanted
from gateway.upstreams.plans import RoutePlan

_CHEAP_TO_HOLD = 256 * 1024


class Handling(Enum):
    PASS = auto()  # unread
    WATCH = auto()  # read as it passes, for usage
    TRY_TO_HOLD = auto()  # held if it can be held and read, and otherwise passed on as it is
    HOLD = auto()  # held and read, or else refused


class BodyShape(NamedTuple):
    length: int  # zero if it is not stated
    is_encoded: bool
    may_ask_to_stream: bool  # False if it is known not to, or if the client awaits 100 Continue


def plan_body(
    plan: RoutePlan, key: Key, head: HeadFacts, shape: BodyShape, settings: LlmSettings
) -> tuple[Handling, Wanted]:
    api, checks_tool = plan.api, key.limits_tools and plan.may_be_mcp
    is_required = must_read(plan, key, head.has_body)
    # With no session, the end user decides between replicas.
    needs_end_user = key.has_end_users or (plan.has_replicas and not head.session)
    seeks_end_user = needs_end_user and not head.end_user and api.is_estimated
    seeks_tasks = head.has_body and head.speaks_mcp
    is_held = is_required or (
        head.has_body and (seeks_end_user or _is_worth_holding(plan, shape, settings))
    )
    if is_required or (checks_tool and head.has_body):
        handling = Handling.HOLD
    elif is_held or seeks_tasks:
        handling = Handling.TRY_TO_HOLD
    else:
        handling = Handling.WATCH if api.is_metered or plan.may_be_mcp else Handling.PASS
    return handling, Wanted(
        model=is_held,
        other_models=key.needs_models or key.counts_cost or plan.has_fixed_models,
        estimate=is_held and key.needs_estimate,
        order=is_held and (plan.is_priced or key.counts_cost),
        extras=is_held and plan.may_bill_extras,
        end_user=seeks_end_user,
        priority=is_held and plan.has_cap,
        usage=is_held and api.takes_stream_options and wants_usage(plan.include_usage, key),
        tool=checks_tool,
        tasks=seeks_tasks,
        places=is_held and plan.records_places,
        resend=is_held and plan.has_choice,
        edits=is_held and needs_shaping(plan, key),
        default_output_tokens=settings.default_output_tokens,
    )


def wanted_in_message(plan: RoutePlan, key: Key, settings: LlmSettings) -> Wanted:
    """A message on a socket is always held."""
    _, wanted = plan_body(plan, key, HeadFacts(True), BodyShape(0, False, False), settings)
    return wanted._replace(model=True, event=True)


def must_read(plan: RoutePlan, key: Key, has_body: bool) -> bool:
    """Whether the call cannot be checked or routed without what its body says of models."""
    api = plan.api
    if key.limits_models and api.model_in is ModelIn.JSON:
        return True
    may_name_models = api.takes_form or (
        api.model_in is ModelIn.PATH and (api.is_estimated or bool(api.model_prefix))
    )
    return has_body and (
        plan.must_read_body
        or (key.limits_models and may_name_models)
        or (api.is_metered and (key.counts_cost or bool(key.model_budgets)))
        or needs_shaping(plan, key)
        or (key.counts_tokens and api.is_estimated)
        or not all(
            kind.shared_by and key.allows(kind.shared_by, "write") for kind, _ in api.id_fields
        )
    )


def wants_usage(policy: UsagePolicy, key: Key | None) -> bool:
    return policy in ("auto", "always") or bool(policy == "limited" and key and key.counts_tokens)


def _is_worth_holding(plan: RoutePlan, shape: BodyShape, settings: LlmSettings) -> bool:
    """Whether to hold a body that no rule needs, so that it can be resent, priced or edited."""
    api, largest = plan.api, settings.max_body_size
    cheap = min(_CHEAP_TO_HOLD, largest)
    if plan.is_priced and api.makes_images:  # whose number is in the body
        return shape.length <= largest
    if plan.has_choice or plan.has_cap:
        return api.is_estimated or 0 < shape.length <= (largest if api.is_metered else cheap)
    if plan.is_priced and (api.takes_form or shape.is_encoded):
        return 0 < shape.length <= largest
    if not api.takes_stream_options:
        return False
    if plan.include_usage == "auto":
        return 0 < shape.length <= cheap and shape.may_ask_to_stream
    return plan.include_usage == "always"
