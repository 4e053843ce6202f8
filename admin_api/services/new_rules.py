"""Refuses to store a rule that a running gateway of an earlier release would ignore."""

from collections.abc import Mapping

from admin_api.services.core import Transaction
from admin_api.services.refusals import conflict
from admin_api.store import changes
from gateway.domain.limits import LIMITS
from gateway.domain.rule_fields import LimitsRule, ModelLimitsRule, RuleValues, Target, rules_on


async def check_rules_enforced(tx: Transaction, target: Target, columns: RuleValues) -> None:
    releases: dict[str, int] = {}
    for rule in rules_on(target):
        if value := columns.get(rule.name):
            if isinstance(rule, LimitsRule):
                releases |= {f"{rule.name}.{name}": LIMITS[name].since for name in value}
            elif isinstance(rule, ModelLimitsRule):
                releases |= {
                    f"{rule.name}.{model}.{name}": LIMITS[name].since
                    for model, limits in value.items()
                    for name in limits
                    if LIMITS[name].since > rule.since[target]
                }
            releases[rule.name] = rule.since[target]
    await check_gateways_know(tx, releases)


async def check_gateways_know(tx: Transaction, releases: Mapping[str, int]) -> None:
    """`releases` has each field that is being set, with the release that first enforces it."""
    if max(releases.values(), default=1) == 1:
        return
    oldest = await changes.oldest_gateway_release(tx.connection)
    for field, release in releases.items():
        if oldest is not None and oldest < release:
            raise conflict(
                f"{field}: a gateway of an earlier release is running, and cannot enforce this. "
                "Upgrade or stop it first. One that was killed counts for about a minute more.",
                field,
            )
