"""The flags for limits, which keys, users and projects share."""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Annotated, Any

from typer import Option

from admin_api.cli.api.options import NONE, parsed
from admin_api.cli.output import Columns, say, show_fields, show_table
from gateway.domain.errors import SetupError
from gateway.domain.limits import COST_LIMITS
from gateway.domain.money import parse_amount, spell_amount
from gateway.domain.spellings import parse_count

Given = dict[str, Any]

_MEANINGS = {
    "requests_per_minute": "Requests in any 60 seconds.",
    "requests_per_day": "Requests in a day.",
    "requests_per_month": "Requests in a month.",
    "tokens_per_minute": "Tokens in any 60 seconds.",
    "tokens_per_day": "Tokens in a day.",
    "tokens_per_month": "Tokens in a month.",
    "cost_per_day": "Spending in a day.",
    "cost_per_month": "Spending in a month.",
    "cost_total": "Spending in all.",
    "concurrent": "Calls in flight.",
}
EndUserLimits = Annotated[
    list[str] | None,
    Option(
        "--end-user-limit",
        metavar="NAME=VALUE",
        help=f"For each end user, such as cost_per_month=5. Repeat it; '{NONE}' clears.",
    ),
]


def with_limits(command: Callable[..., None]) -> Callable[..., None]:
    """Puts a flag for each limit in the place of the parameter `limits`, which gets those given."""

    @wraps(command)
    def run(**options: Any) -> None:
        flags = {name: options.pop(name) for name in _MEANINGS}
        given = {
            name: _value("--" + name.replace("_", "-"), name, it)
            for name, it in flags.items()
            if it is not None
        }
        command(**options, limits=given)

    signature, parameters = inspect.signature(command), []
    for it in signature.parameters.values():
        flags = [it.replace(name=name, annotation=_flag(name), default=None) for name in _MEANINGS]
        parameters += flags if it.name == "limits" else [it]
    run.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {it.name: it.annotation for it in parameters}
    return run


def _flag(name: str) -> Any:
    if name in COST_LIMITS:
        help = f"{_MEANINGS[name]} Such as 20 or '$12.50'; 0 allows none, and '{NONE}' lifts it."
        return Annotated[str | None, Option(metavar="AMOUNT", help=help)]
    return Annotated[
        str | None, Option(metavar="N", help=_MEANINGS[name] + " Such as 5M; 0 is unlimited.")
    ]


def _value(flag: str, name: str, text: str) -> float | None:
    if text == NONE:
        return None
    return parsed(flag, parse_amount if name in COST_LIMITS else parse_count, text)


def for_end_users(pairs: list[str]) -> Given | None:
    if pairs == [NONE]:
        return None
    if any("=" not in it for it in pairs):
        raise SetupError("--end-user-limit takes NAME=VALUE, such as cost_per_month=5.")
    named = {name.strip().replace("-", "_"): it for name, it in (it.split("=", 1) for it in pairs)}
    return {name: _value(f"--end-user-limit {name}", name, it) for name, it in named.items()}


def cost_in(counts: Given) -> str:
    """Never as if calls with no price had been free."""
    if unpriced := counts["unpriced_requests"]:
        return (
            f"{spell_amount(counts['cost'])} + {unpriced} unpriced"
            if counts["cost"]
            else "unpriced"
        )
    return spell_amount(counts["cost"])


def show_month(usage: Given) -> None:
    shown = {name: it for name, it in usage.items() if not isinstance(it, list)}
    show_fields({**shown, "cost": cost_in(usage)})
    if usage["budgets"]:
        say("")
        columns: Columns = {
            "Limit": "name",
            "Of": "holder",
            "Allowed": lambda it: _in_its_unit(it["name"], it["limit"]),
            "Used": lambda it: _in_its_unit(it["name"], it["used"]),
            "Resets": "resets_at",
        }
        show_table(usage["budgets"], columns)


def _in_its_unit(name: str, number: float) -> float | str:
    return spell_amount(number) if name in COST_LIMITS else number
