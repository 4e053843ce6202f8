"""Resolves a user's own rules and those of their roles into the rules that bind their keys."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple, assert_never

from gateway.domain.rule_fields import (
    ChoiceRule,
    LimitsRule,
    ListRule,
    ModelLimitsRule,
    NumberRule,
    Rule,
    RuleValues,
    rules_on,
)

DEFAULT_ROLE = "user"


class Allowance(NamedTuple):
    """One value that applies to a user: a rule, or one limit of a rule."""

    rule: str
    model: str | None  # the name or pattern, under `model_limits`
    limit: str | None  # its name, under a rule that holds limits
    value: Any
    roles: tuple[str, ...] = ()  # that it comes from. Empty if it is the user's own.

    @property
    def place(self) -> tuple[str, str | None, str | None]:
        return self.rule, self.model, self.limit


def resolve(
    own: RuleValues, by_role: Mapping[str, RuleValues], default: RuleValues
) -> list[Allowance]:
    """The user's own value wins, then the most generous of their roles', then `default`'s."""
    resolved: list[Allowance] = []
    for rule in rules_on("role"):
        found = {allowance.place: allowance for allowance in _in(rule, default, DEFAULT_ROLE)}
        of_roles = [
            each for role, rules in sorted(by_role.items()) for each in _in(rule, rules, role)
        ]
        for place in dict.fromkeys(allowance.place for allowance in of_roles):
            found[place] = _most_generous(rule, [each for each in of_roles if each.place == place])
        found |= {allowance.place: allowance for allowance in _in(rule, own)}
        resolved += found.values()
    return resolved


def as_rules(allowances: list[Allowance]) -> dict[str, Any]:
    rules: dict[str, Any] = {}
    for allowance in allowances:
        *outer, name = filter(None, allowance.place)
        within = rules
        for part in outer:
            within = within.setdefault(part, {})
        within[name] = allowance.value
    return rules


def _in(rule: Rule, rules: RuleValues, *roles: str) -> Iterator[Allowance]:
    if not (value := rules.get(rule.name)):
        return
    if isinstance(rule, LimitsRule | ModelLimitsRule):
        by_model = value if isinstance(rule, ModelLimitsRule) else {None: value}
        for model, limits in by_model.items():
            for name, limit in limits.items():
                yield Allowance(rule.name, model, name, limit, roles)
    else:
        yield Allowance(rule.name, None, None, value, roles)


def _most_generous(rule: Rule, allowances: list[Allowance]) -> Allowance:
    match rule:
        case ListRule():
            entries = dict.fromkeys(entry for allowance in allowances for entry in allowance.value)
            roles = tuple(allowance.roles[0] for allowance in allowances)
            return allowances[0]._replace(value=list(entries), roles=roles)
        case ChoiceRule():
            return min(allowances, key=lambda allowance: rule.choices.index(allowance.value))
        case NumberRule() | LimitsRule() | ModelLimitsRule():
            return max(allowances, key=lambda allowance: allowance.value)
    assert_never(rule)
