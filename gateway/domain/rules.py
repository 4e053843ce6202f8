"""A key's rules, compiled once, and the checks that apply them."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from gateway.domain.addresses import Address, Networks
from gateway.domain.errors import Code, Refusal
from gateway.domain.keys import DEFAULT_OWNER, KeyRecord, status_at
from gateway.domain.limits import Budget, CounterSet, Limits
from gateway.domain.models import ANY_MODEL, Models
from gateway.domain.patterns import ANYTHING, Patterns
from gateway.domain.referrers import Referrers
from gateway.domain.routes import Route
from gateway.domain.scopes import ACTIONS, Action, Scopes, owner_may_use

_LONGEST_KEPT_TEXT = 256
_STATUS_CODES = {
    "disabled": Code.KEY_DISABLED,
    "expired": Code.KEY_EXPIRED,
    "revoked": Code.KEY_REVOKED,
}


class Client(NamedTuple):
    """Where a request comes from. None is unknown, and passes no rule."""

    address: Address | None
    referrer: str | None


class Key:
    """A key's rights: the intersection of its own rules, its owner's and its project's."""

    __slots__ = (
        "_allowlists",
        "_counter_sets",
        "_counter_sets_until",
        "_last_client",
        "_last_method",
        "_last_model",
        "_last_route",
        "_models",
        "_referrers",
        "_scopes",
        "_tools",
        "budgets",
        "counts_cost",
        "counts_tokens",
        "digest",
        "end_users",
        "ends_at",
        "has_content_rules",
        "idle_until",
        "limits_models",
        "limits_tools",
        "needs_estimate",
        "needs_lease",
        "record",
        "tokens",
    )

    def __init__(self, record: KeyRecord, digest: bytes = b"") -> None:
        owner = record.owner
        self.record = record
        self.digest = digest  # of the secret that it was found by
        self.live_until(record.idle_until)
        self._scopes = Scopes(record.scopes), Scopes(owner.scopes or ["*"])
        self._allowlists = [Networks(it.ip_allowlist) for it in (record, owner) if it.ip_allowlist]
        self._referrers = Referrers(record.referrers) if record.referrers else None
        holders = record.holders
        self._models = [
            Models(it.models) for it in holders.values() if it.models and ANY_MODEL not in it.models
        ]
        self._tools = [
            Patterns(it.tools) for it in holders.values() if it.tools and ANYTHING not in it.tools
        ]
        # A key mostly makes the same call again, so what has just passed is not checked anew.
        self._last_client: Client | None = None
        self._last_model: str | None = None
        self._last_route: Route | None = None
        self._last_method = ""
        self.limits_models, self.limits_tools = bool(self._models), bool(self._tools)
        limits = {kind: Limits.of(it.limits) for kind, it in holders.items() if it.limits}
        self.budgets = [
            Budget(kind, holders[kind].id, it, holders[kind].created_at, holders[kind].spent)
            for kind, it in limits.items()
        ]
        self._counter_sets: list[CounterSet] = []
        self._counter_sets_until = 0.0
        every = [*limits.values(), Limits.of(record.end_user_limits)]
        self.needs_lease = any(it.needs_lease for it in every)
        self.counts_tokens = any(it.counts_tokens for it in every)
        self.counts_cost = any(it.counts_cost for it in every)
        self.needs_estimate = self.counts_tokens or self.counts_cost
        self.has_content_rules = self.limits_models or self.needs_estimate
        # By the name that a call gives: the name that it counts under, and any budget.
        self.end_users: dict[str, tuple[str, Budget | None]] | None = (
            {} if record.end_user_limits or record.track_end_users else None
        )
        # Signed tokens by audience. They live here so that they go when the key changes.
        self.tokens: dict[str, SignedToken] = {}

    def live_until(self, idle_until: float) -> None:
        """Called again when this gateway records a use."""
        self.idle_until = idle_until
        dates = self.record.expires_at, self.record.owner.keys_stop_at
        self.ends_at = min(idle_until, *(it or math.inf for it in dates))

    def counter_sets_at(self, now: float) -> list[CounterSet]:
        if now >= self._counter_sets_until:
            self._counter_sets = [budget.counters(now) for budget in self.budgets]
            self._counter_sets_until = min((it.until for it in self.budgets), default=math.inf)
        return self._counter_sets

    def check_usable(self, client: Client, now: float) -> None:
        """The rules that hold wherever the key is presented."""
        if client == self._last_client and now < self.ends_at:
            return
        record = self.record
        status = status_at(record.status, min(record.expires_at or math.inf, self.idle_until), now)
        if status != "active":
            raise Refusal(_STATUS_CODES[status])
        if record.owner.disabled:
            raise Refusal(Code.KEY_DISABLED, "This API key's owner is disabled. Ask an admin.")
        if now >= self.ends_at:
            message = "This API key's owner must sign in to the console again before it works."
            raise Refusal(Code.KEY_DISABLED, message)
        for allowlist in self._allowlists:
            if client.address not in allowlist:
                seen = client.address or "an unreadable address"
                message = f"This API key may not be used from {seen}. Call from an allowed address."
                raise Refusal(Code.IP_NOT_ALLOWED, message)
        if self._referrers is not None and client.referrer not in self._referrers:
            raise Refusal(Code.REFERRER_NOT_ALLOWED)
        if len(client.referrer or "") <= _LONGEST_KEPT_TEXT:
            self._last_client = client

    def check_route(self, route: Route, method: str) -> None:
        if route is self._last_route and method == self._last_method:
            return
        for action in route.actions(method):
            self.check_scope(route.scopes, action)
        record = self.record
        if record.project_id and route.project not in (None, record.project_id, record.project):
            raise Refusal(Code.PROJECT_DENIED)
        self._last_route, self._last_method = route, method

    def check_scope(self, any_of: tuple[str, ...], action: Action) -> None:
        for name in any_of:
            if self.allows(name, action):
                return
        message = f"This call needs the scope '{action}:{any_of[0]}'. Use a key that has it."
        raise Refusal(Code.SCOPE_DENIED, message)

    def allows(self, name: str, action: Action) -> bool:
        own, inherited = self._scopes
        owner = self.record.owner
        return (
            own.allows(name, action)
            and inherited.allows(name, action)
            and owner_may_use(name, action, owner.permissions, owner.username == DEFAULT_OWNER)
        )

    def allows_model(self, model: str) -> bool:
        if model != self._last_model:
            if not all(model in allowlist for allowlist in self._models):
                return False
            self._last_model = model if len(model) <= _LONGEST_KEPT_TEXT else None
        return True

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
