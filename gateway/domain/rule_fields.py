"""The table of rules that a key, a user, a project or a role can have. See docs/architecture.md."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, Protocol

from gateway.domain.addresses import Networks, normalize_network
from gateway.domain.clients import Client, check_address, check_referrer
from gateway.domain.limits import LARGEST_LIMIT, LIMITS, StoredLimits
from gateway.domain.models import Models
from gateway.domain.patterns import ANYTHING, Patterns
from gateway.domain.referrers import Referrers, normalize_referrer
from gateway.domain.scopes import ORDINARY_SCOPES, Scopes

Target = Literal["key", "user", "project", "role"]
RuleValues = Mapping[str, Any]  # by the rule's name


class Allowlist(Protocol):
    def covers(self, entry: str, /) -> bool:
        """Whether this list allows all that the entry allows."""


@dataclass(frozen=True, kw_only=True, eq=False)
class _Rule:
    name: str  # of its column, and of its field in the API
    since: Mapping[Target, int]  # what can have it, and the release that first enforces it there
    label: str
    help: str
    flag: str = ""
    placeholder: str = "Any"  # what the console shows while it is not set

    def restricts(self, value: object) -> bool:
        return bool(value)


@dataclass(frozen=True, kw_only=True, eq=False)
class ListRule(_Rule):
    """An allowlist of text entries."""

    compile: Callable[[Sequence[str]], Allowlist]
    # Takes a compiled list and raises a refusal. Without one, a later stage applies the rule.
    check: Callable[[Any, Client], None] | None = None
    normalize: Callable[[str], str] = str  # gives an entry's stored form, or raises `ValueError`
    takes_names: bool = True  # of up to 200 printable characters. If not, `normalize` bounds them.
    if_empty: Sequence[str] = ()  # the entries that an empty list stands for
    empty: Callable[[], Any] = list

    def restricts(self, value: object) -> bool:
        return bool(value or (self.if_empty and ANYTHING not in self.if_empty))

    def is_within(self, bound: Sequence[str], value: Sequence[str]) -> bool:
        entries = value or self.if_empty
        return bool(entries) and all(map(self.compile(bound).covers, entries))


@dataclass(frozen=True, kw_only=True, eq=False)
class NumberRule(_Rule):
    """A whole number, of which a lower one is stricter. Zero is stored as null: no rule."""

    maximum: int = LARGEST_LIMIT
    empty: Callable[[], Any] = lambda: None

    def is_within(self, bound: int, value: int | None) -> bool:
        return 0 < (value or 0) <= bound


@dataclass(frozen=True, kw_only=True, eq=False)
class LimitsRule(_Rule):
    """Any of `LIMITS`, by name. If it has no flag, each limit gets its own."""

    empty: Callable[[], Any] = dict

    def is_within(self, bound: StoredLimits, value: StoredLimits) -> bool:
        return _are_within(bound, value)


@dataclass(frozen=True, kw_only=True, eq=False)
class ModelLimitsRule(_Rule):
    """Any of `LIMITS` for each of some names or patterns of models."""

    empty: Callable[[], Any] = dict

    def is_within(
        self, bound: Mapping[str, StoredLimits], value: Mapping[str, StoredLimits]
    ) -> bool:
        """Entries are compared by their patterns, since each has its own count."""
        return all(_are_within(limits, value.get(model, {})) for model, limits in bound.items())


@dataclass(frozen=True, kw_only=True, eq=False)
class ChoiceRule(_Rule):
    """One of a few words, of which a later one is stricter."""

    choices: Sequence[str]
    empty: Callable[[], Any] = lambda: None

    def is_within(self, bound: str, value: str | None) -> bool:
        """No value is taken for the first, which it might inherit."""
        return self.choices.index(value or self.choices[0]) >= self.choices.index(bound)


def _are_within(bound: StoredLimits, value: StoredLimits) -> bool:
    return all(name in value and value[name] <= limit for name, limit in bound.items())


Rule = ListRule | NumberRule | LimitsRule | ModelLimitsRule | ChoiceRule

PRIORITIES = HIGH, NORMAL, LOW = "high", "normal", "low"
_ON_ALL: Mapping[Target, int] = {"key": 3, "user": 3, "project": 3, "role": 3}
PRIORITY = ChoiceRule(
    name="priority",
    since=_ON_ALL,
    label="Priority",
    help="Whose calls a busy server takes first: high, normal or low.",
    flag="--priority",
    placeholder="Not set",
    choices=PRIORITIES,
)

RULES: tuple[Rule, ...] = (
    ListRule(
        name="scopes",
        since={"key": 1, "user": 1},
        label="Scopes",
        help="Such as chat, read:models or *.",
        flag="--scope",
        compile=Scopes,
        if_empty=ORDINARY_SCOPES,
    ),
    ListRule(
        name="models",
        since={"key": 1, "user": 1, "project": 2, "role": 3},
        label="Models",
        help="Names, or patterns with *.",
        flag="--model",
        compile=Models,
        if_empty=[ANYTHING],
    ),
    ListRule(
        name="tools",
        since={"key": 2, "user": 2, "project": 2},
        label="MCP tools",
        help="Names of MCP tools, or patterns with *.",
        flag="--tool",
        compile=Patterns,
        if_empty=[ANYTHING],
    ),
    ListRule(
        name="ip_allowlist",
        since={"key": 1, "user": 1},
        label="Addresses",
        help="Addresses, or networks such as 192.0.2.0/24.",
        flag="--ip",
        compile=Networks,
        check=check_address,
        normalize=normalize_network,
        takes_names=False,
    ),
    ListRule(
        name="referrers",
        since={"key": 1},
        label="Referrers",
        help="Sites such as *.example.com.",
        flag="--referrer",
        compile=Referrers,
        check=check_referrer,
        normalize=normalize_referrer,
    ),
    NumberRule(
        name="inactivity_days",
        since={"key": 1},
        label="Expire after days unused",
        help="Expire after this many days with no use; 0 for never.",
        flag="--inactivity-days",
        placeholder="Never",
        maximum=36500,
    ),
    NumberRule(
        name="max_output_tokens",
        since=_ON_ALL,
        label="Most output tokens in a call",
        help="The most tokens that one call may generate; 0 for any number.",
        flag="--max-output-tokens",
        maximum=10**9,
    ),
    PRIORITY,
    LimitsRule(
        name="limits",
        since={"key": 1, "user": 1, "project": 2, "role": 3},
        label="Limits",
        help="On requests, tokens, cost and calls in flight.",
    ),
    ModelLimitsRule(
        name="model_limits",
        since=_ON_ALL,
        label="Limits for some models",
        help="The models that match a name or a pattern share one count.",
        flag="--model-limit",
    ),
    LimitsRule(
        name="end_user_limits",
        since={"key": 2},
        label="Limits for each end user",
        help="For each end user.",
        flag="--end-user-limit",
    ),
)
# A gateway reports this, so that the admin app stores no rule that it would ignore.
RULES_RELEASE = max(
    *(release for rule in RULES for release in rule.since.values()),
    *(limit.since for limit in LIMITS.values()),
)


def rules_on(*targets: Target) -> list[Rule]:
    return [rule for rule in RULES if any(target in rule.since for target in targets)]


def sets_limits(columns: RuleValues) -> bool:
    """Whether an edit of these columns makes gateways count anew."""
    return any(
        isinstance(rule, LimitsRule | ModelLimitsRule) for rule in RULES if rule.name in columns
    )


def rules_set_in(row: Mapping[Any, Any]) -> dict[str, Any]:
    return {rule.name: row[rule.name] for rule in RULES if row.get(rule.name)}


def with_unset(values: RuleValues, *targets: Target) -> dict[str, Any]:
    """Adds an empty value for each rule that the targets can have and that is not set."""
    return {rule.name: values.get(rule.name, rule.empty()) for rule in rules_on(*targets)}
