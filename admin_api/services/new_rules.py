"""A gateway of an earlier release would ignore a rule that it does not know."""

from collections.abc import Mapping
from typing import Any

from admin_api.services.core import Transaction
from admin_api.services.refusals import conflict
from admin_api.store import changes
from gateway.domain.limits import FIRST_RELEASES_LIMITS


async def check_gateways_know(tx: Transaction, columns: Mapping[str, Any], *also_new: str) -> None:
    """`also_new` are the columns that hold a new kind of rule whatever is in them."""
    new = [f"limits.{it}" for it in columns.get("limits", ()) if it not in FIRST_RELEASES_LIMITS]
    new += [it for it in ("tools", *also_new) if columns.get(it)]
    if new and await changes.any_older_gateway(tx.connection):
        raise conflict(
            f"{new[0]}: a gateway of an earlier release is running, and cannot enforce this. "
            "Upgrade or stop it first. One that was killed counts for about a minute more.",
            new[0],
        )
