"""A key's rules, compiled once, and the checks that apply them."""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from gateway.domain.clients import Client as Client
from gateway.domain.errors import Code, Refusal
from gateway.domain.keys import DEFAULT_OWNER, KeyRecord, Status, status_at
from gateway.domain.limits import Budget, CounterSet, Limits
from gateway.domain.patterns import ANYTHING
from gateway.domain.routes import Route
from gateway.domain.rule_fields import RULES, ListRule
from gateway.domain.scopes import ACTIONS, PRIVILEGED, Action, owner_may_use

_LIST_RULES = {rule.name: rule for rule in RULES if isinstance(rule, ListRule)}
_STATUS_CODES = {
    "disabled": Code.KEY_DISABLED,
    "expired": Code.KEY_EXPIRED,
    "revoked": Code.KEY_REVOKED,
}


class Key:
    """What a key may do: the intersection of its own rules, its owner's and its project's."""

    def __init__(self, record: KeyRecord, digest: bytes = b"", parent: "Key | None" = None) -> None:
        self.record = record
        self.parent = parent  # if a child token narrows it
        self.digest = digest  # of the secret that it was found by
        self.live_until(record.idle_until)
        self._own_scopes = _compiled("scopes", *record.scopes)
        self._owner_scopes = _compiled("scopes", *record.owner.scopes or [ANYTHING])
        self._token_scopes = record.token and _compiled("scopes", *record.token.scopes)
        self._client_checks = tuple(
            (rule.check, allowlist)
            for rule in _LIST_RULES.values()
            if rule.check
            for allowlist in _allowlists(record, rule.name)
        )
        self._models, self._tools = _allowlists(record, "models"), _allowlists(record, "tools")
        self.limits_models, self.limits_tools = bool(self._models), bool(self._tools)
        principals = record.principals.items()
        budgets = [budget for kind, principal in principals for budget in principal.budgets(kind)]
        self.budgets = [budget for budget in budgets if not budget.model]
        self.model_budgets = [budget for budget in budgets if budget.model]
        self.priority, self.output_cap = record.priority, record.output_cap
        every = [Limits.of(record.end_user_limits), *(budget.limits for budget in self.budgets)]
        self.counts_all_cost = any(limits.counts_cost for limits in every)
        # From here on, a limit counts even if it is only for some models.
        every += [budget.limits for budget in self.model_budgets]
        self.needs_lease = any(limits.needs_lease for limits in every)
        self.counts_tokens = any(limits.counts_tokens for limits in every)
        self.counts_cost = any(limits.counts_cost for limits in every)
        self.needs_estimate = self.counts_tokens or self.counts_cost
        self.has_content_rules = self.limits_models or self.needs_estimate
        self.needs_models = self.limits_models or bool(self.model_budgets)
        self.has_end_users = bool(record.end_user_limits or record.track_end_users)
        # Signed tokens by audience. They live here so that they go when the key changes.
        self.tokens: dict[str, SignedToken] = {}

    def live_until(self, idle_until: float) -> None:
        """Sets when the key ends. It is called again when this gateway records a use."""
        self.idle_until = idle_until
        dates = self.record.expires_at, self.record.owner.keys_stop_at
        self.ends_at = min(idle_until, *(date or math.inf for date in dates))

    def counter_sets_at(self, now: float, model_budgets: Sequence[Budget] = ()) -> list[CounterSet]:
        counter_sets = [budget.counters(now) for budget in self.budgets]
        if model_budgets:
            counter_sets += [budget.counters(now) for budget in model_budgets]
            counter_sets.sort(key=lambda counters: counters.holder == "project")
        return counter_sets

    def check_usable(self, client: Client, now: float) -> None:
        """Checks the key's status and its rules on the client, wherever the key is presented."""
        record = self.record
        status = status_at(record.status, min(record.expires_at or math.inf, self.idle_until), now)
        if status != "active":
            raise Refusal(_STATUS_CODES[status], self._why_ended(status, now))
        if record.owner.disabled:
            raise Refusal(Code.KEY_DISABLED, "This API key's owner is disabled. Ask an admin.")
        if now >= self.ends_at:
            message = "This API key's owner must sign in to the console again before it works."
            raise Refusal(Code.KEY_DISABLED, message)
        for check, allowlist in self._client_checks:
            check(allowlist, client)

    def _why_ended(self, status: Status, now: float) -> str | None:
        """None if the usual advice, which is to ask for another key, is right."""
        record = self.record
        if status == "expired" and record.token and now >= record.token.expires_at:
            return "This token has expired. Make another."
        if record.is_login and status != "disabled":
            return "This login has ended. Run `keyturn login` again."
        return None

    def check_route(self, route: Route, method: str) -> None:
        for action in route.actions(method):
            self.check_scope(route.scopes, action)
        record = self.record
        if record.project_id and route.project not in (None, record.project_id, record.project):
            raise Refusal(Code.PROJECT_DENIED)

    def check_scope(self, any_of: tuple[str, ...], action: Action) -> None:
        for name in any_of:
            if self.allows(name, action):
                return
        message = f"This call needs the scope '{action}:{any_of[0]}'. Use a key that has it."
        raise Refusal(Code.SCOPE_DENIED, message)

    def allows(self, name: str, action: Action) -> bool:
        owner, of_token = self.record.owner, self._token_scopes
        if of_token and (name in PRIVILEGED or not of_token.allows(name, action)):
            return False
        return (
            self._own_scopes.allows(name, action)
            and self._owner_scopes.allows(name, action)
            and owner_may_use(name, action, owner.permissions, owner.username == DEFAULT_OWNER)
        )

    def allows_model(self, model: str) -> bool:
        return all(model in allowlist for allowlist in self._models)

    @property
    def named_models(self) -> list[str]:
        """Those that its rules give by name, and not by a pattern."""
        return sorted({name for allowlist in self._models for name in allowlist.names})

    def allows_tool(self, tool: str) -> bool:
        return all(tool in allowlist for allowlist in self._tools)

    def granted(self, names: Iterable[str]) -> Iterator[str]:
        """The scopes that the key has among `names`, with an action where it has only one."""
        for name in names:
            actions = [action for action in ACTIONS if self.allows(name, action)]
            if actions:
                yield name if len(actions) == len(ACTIONS) else f"{actions[0]}:{name}"


class SignedToken(NamedTuple):
    text: bytes
    reuse_until: float
    generation: int


def _allowlists(record: KeyRecord, rule: str) -> tuple[Any, ...]:
    """The compiled lists of each of the key's principals, less any that allow everything."""
    lists = (principal.rules.get(rule) for principal in record.principals.values())
    return tuple(
        _compiled(rule, *entries) for entries in lists if entries and ANYTHING not in entries
    )


@lru_cache(maxsize=256)
def _compiled(rule: str, *entries: str) -> Any:
    """Most keys have the same lists, and share one compiled copy."""
    return _LIST_RULES[rule].compile(entries)
