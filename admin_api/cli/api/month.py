"""Prints a month's usage and how much of each budget it has taken."""

from typing import Any

from admin_api.cli.output import Columns, say, show_fields, show_table
from gateway.domain.money import spell_amount


def cost_in(counts: dict[str, Any]) -> str:
    """Formats a cost, with the number of unpriced calls so that they do not look free."""
    if unpriced := counts["unpriced_requests"]:
        return (
            f"{spell_amount(counts['cost'])} + {unpriced} unpriced"
            if counts["cost"]
            else "unpriced"
        )
    return spell_amount(counts["cost"])


def show_month(usage: dict[str, Any]) -> None:
    shown = {name: value for name, value in usage.items() if not isinstance(value, list)}
    show_fields({**shown, "cost": cost_in(usage)})
    show_budgets(usage["budgets"])
    if usage.get("allowances"):
        say("")
        columns: Columns = {
            "Allowance": lambda each: _on_models(each["limit"] or each["rule"], each["model"]),
            "Value": "value",
            "From": lambda each: ", ".join(f"role {role}" for role in each["roles"]) or "the user",
        }
        show_table(usage["allowances"], columns)


def show_budgets(budgets: list[dict[str, Any]]) -> None:
    columns: Columns = {
        "Limit": lambda budget: _on_models(budget["name"], budget.get("model")),
        "Of": "holder",
        "Allowed": lambda budget: _in_its_unit(budget["name"], budget["limit"]),
        "Used": lambda budget: _in_its_unit(budget["name"], budget["used"]),
        "Left": lambda budget: _in_its_unit(budget["name"], budget["remaining"]),
        "Resets": "resets_at",
    }
    if budgets:
        say("")
        show_table(budgets, columns)


def _on_models(name: str, model: str | None) -> str:
    return f"{name} on {model}" if model else name


def _in_its_unit(name: str, number: float) -> float | str:
    return spell_amount(number) if name.startswith("cost") else number
