"""Checks a request's facts against its key's rules. It does no I/O."""

from collections.abc import Sequence

from gateway.domain.errors import Code, Refusal
from gateway.domain.routes import WEBSOCKET
from gateway.domain.rules import Key
from gateway.llm.apis.terms import UNKNOWN, Cost
from gateway.llm.request.caps import cannot_cap
from gateway.llm.request.facts import RequestFacts
from gateway.upstreams.plans import RoutePlan
from gateway.upstreams.servers import Candidate


def check(key: Key, plan: RoutePlan, facts: RequestFacts, route_method: str) -> None:
    check_enforceable(key, plan, facts, route_method)
    check_content(key, plan, facts)


def check_enforceable(key: Key, plan: RoutePlan, facts: RequestFacts, route_method: str) -> None:
    """Refuses a new call if its key has a rule that needs a fact which cannot be known."""
    # At a 426, clients that tried a WebSocket first fall back to HTTP.
    status = 426 if route_method == WEBSOCKET else None
    api, limits_tools = plan.api, key.limits_tools and plan.may_be_mcp
    if facts.head.is_head_only:
        needs_body = key.needs_models or key.output_cap or limits_tools
        if needs_body or key.needs_lease or key.record.end_user_limits:
            raise Refusal(
                Code.RULE_NOT_ENFORCEABLE,
                "This API key has rules on models, tools, tokens, cost, concurrency or end users, "
                "and forward-auth cannot see the body or the response. Call through the gateway "
                "itself, or use a key without them.",
            )
        if plan.edits_fields and (api.is_metered or api.socket or api.carries_calls):
            raise _cannot_edit(
                "forward-auth cannot edit a request. Call through the gateway itself"
            )
    elif api.blind_spot and (key.needs_models or key.counts_tokens or key.output_cap):
        raise cannot_see(api.blind_spot, status)
    elif limits_tools and status:
        problem = "This API key has a rule on tools, and the gateway cannot check a WebSocket."
        raise Refusal(Code.RULE_NOT_ENFORCEABLE, f"{problem} Use HTTP.", status=status)
    elif (key.needs_models or key.counts_cost) and not facts.wanted.other_models:
        raise rules_have_changed()  # while the body was being read
    elif facts.is_background and key.has_content_rules:
        raise cannot_see("a background response")
    elif key.output_cap and not _can_be_capped(plan, facts):
        raise cannot_cap("The gateway cannot set a cap on this route.", key.output_cap)
    elif key.model_budgets and _may_run_an_unknown_model(plan, facts):
        message = "This API key has limits for some models, so name every model that the call uses."
        raise Refusal(Code.RULE_NOT_ENFORCEABLE, message, param="model")


def check_editable(plan: RoutePlan, candidates: Sequence[Candidate]) -> None:
    edits_fields = (candidate.server.upstream.settings.edits_fields for candidate in candidates)
    if plan.api.carries_calls and any(edits_fields):
        raise _cannot_edit(
            "the gateway cannot edit the calls that this one starts. Make ordinary calls"
        )


def _cannot_edit(problem: str) -> Refusal:
    message = f"The operator has this upstream's requests edited, and {problem}."
    return Refusal(Code.RULE_NOT_ENFORCEABLE, message)


def _can_be_capped(plan: RoutePlan, facts: RequestFacts) -> bool:
    """Whether the call has a field for the cap, or is known to generate no text."""
    api = plan.api
    if api.cost is Cost.INPUT_AND_OUTPUT:
        return bool(api.obeyed_caps)
    is_unknown = api is UNKNOWN and not plan.is_recognized
    return not (api.carries_calls or (is_unknown and facts.head.has_body))


def _may_run_an_unknown_model(plan: RoutePlan, facts: RequestFacts) -> bool:
    is_hidden = facts.hides_a_model or facts.has_default_fallbacks or facts.is_model_a_hint
    is_work = facts.may_use_a_model(plan.api) or plan.api.socket is not None
    return is_hidden and is_work


def check_content(key: Key, plan: RoutePlan, facts: RequestFacts) -> None:
    """The rules on models and tools. An open call is checked again when its key changes."""
    if key.limits_models:
        if plan.api.blind_spot:
            raise cannot_see(plan.api.blind_spot)
        if facts.hides_a_model or facts.has_fallbacks:
            message = "This API key is limited to certain models, so name one and no fallbacks."
            raise Refusal(Code.MODEL_DENIED, message, param="model")
        if not all(map(key.allows_model, filter(None, (facts.model, *facts.other_models)))):
            raise Refusal(Code.MODEL_DENIED, param="model")
    if key.limits_tools and plan.may_be_mcp:
        if facts.mcp_message is None:
            raise rules_have_changed()
        if (tool := facts.mcp_message.tool) and not key.allows_tool(tool):
            message = f"This API key may not use the tool '{tool}'. tools/list shows those it may."
            raise Refusal(Code.TOOL_DENIED, message)


def cannot_see(what: str, status: int | None = None) -> Refusal:
    return Refusal(
        Code.RULE_NOT_ENFORCEABLE,
        f"This API key has rules on models, tokens or cost, and the gateway cannot see {what}. "
        "Make ordinary calls, or use a key without those rules.",
        status=status,
    )


def rules_have_changed() -> Refusal:
    return Refusal(Code.MODEL_DENIED, "This API key's rules have just changed. Try again.")
