"""Checks a request's facts against its key's rules. It does no I/O."""

from gateway.domain.errors import Code, Refusal
from gateway.domain.routes import WEBSOCKET
from gateway.domain.rules import Key
from gateway.llm.request.facts import RequestFacts
from gateway.upstreams.plans import RoutePlan


def check_enforceable(key: Key, plan: RoutePlan, facts: RequestFacts, route_method: str) -> None:
    """Refuses a new call if its key has a rule that needs a fact which cannot be known."""
    # At a 426, clients that tried a WebSocket first fall back to HTTP.
    status = 426 if route_method == WEBSOCKET else None
    limits_tools = key.limits_tools and plan.may_be_mcp
    if facts.head.is_head_only:
        if key.needs_lease or key.limits_models or limits_tools or key.record.end_user_limits:
            raise Refusal(
                Code.RULE_NOT_ENFORCEABLE,
                "This API key has rules on models, tools, tokens, cost, concurrency or end users, "
                "and forward-auth cannot see the body or the response. Call through the gateway "
                "itself, or use a key without them.",
            )
    elif plan.api.blind_spot and (key.limits_models or key.counts_tokens):  # it may have a price
        raise cannot_see(plan.api.blind_spot, status)
    elif limits_tools and status:
        problem = "This API key has a rule on tools, and the gateway cannot check a WebSocket."
        raise Refusal(Code.RULE_NOT_ENFORCEABLE, f"{problem} Use HTTP.", status=status)
    elif (key.limits_models or key.counts_cost) and not facts.wanted.other_models:
        raise rules_have_changed()  # while the body was being read
    elif facts.is_background and key.has_content_rules:
        raise cannot_see("a background response")


def check_content(key: Key, plan: RoutePlan, facts: RequestFacts) -> None:
    """The rules on models and tools. An open call is checked again when its key changes."""
    if key.limits_models:
        if plan.api.blind_spot:
            raise cannot_see(plan.api.blind_spot)
        if facts.hides_a_model:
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
