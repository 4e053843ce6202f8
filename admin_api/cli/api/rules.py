"""The flags for rules and limits, which the commands for keys, users, projects and roles share."""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Annotated, Any, assert_never

from typer import Option

from admin_api.cli.api.options import NONE, list_option, parsed, request_body
from admin_api.spellings import amount_to_send
from gateway.domain.errors import SetupError
from gateway.domain.limits import LIMITS, LimitField
from gateway.domain.rule_fields import (
    ChoiceRule,
    LimitsRule,
    ListRule,
    ModelLimitsRule,
    NumberRule,
    Rule,
    Target,
    rules_on,
)
from gateway.domain.spellings import parse_count

Command = Callable[..., None]


def with_rules(target: Target) -> Callable[[Command], Command]:
    """Replaces a command's parameter `rules` with flags. It gets their values as API fields."""
    flags = {name: flag for rule in rules_on(target) for name, flag in _flags(rule).items()}

    def decorate(command: Command) -> Command:
        @wraps(command)
        def run(**options: Any) -> None:
            values = {name: options.pop(name) for name in flags}
            fields: dict[str, Any] = {}
            for rule in rules_on(target):
                fields |= _field(rule, values)
            command(**options, rules=fields)

        signature, parameters = inspect.signature(command), []
        for parameter in signature.parameters.values():
            if parameter.name == "rules":
                parameters += [
                    parameter.replace(name=name, annotation=flag, default=None)
                    for name, flag in flags.items()
                ]
            else:
                parameters.append(parameter)
        run.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
        run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        return run

    return decorate


def _flags(rule: Rule) -> dict[str, Any]:
    """Typer's annotations, by the name of the parameter."""
    match rule:
        case ListRule():
            return {rule.name: Annotated[list[str] | None, list_option(rule.flag, rule.help)]}
        case NumberRule():
            option = Option(rule.flag, metavar="N", help=rule.help)
            return {rule.name: Annotated[int | None, option]}
        case ChoiceRule():
            option = Option(rule.flag, metavar="WORD", help=f"{rule.help} '{NONE}' clears.")
            return {rule.name: Annotated[str | None, option]}
        case ModelLimitsRule():
            help = (
                f"Such as 'big*:requests_per_day=20'. {rule.help} Repeat it; "
                f"'big*:{NONE}' removes an entry, and '{NONE}' all."
            )
            option = Option(rule.flag, metavar="MODELS:NAME=VALUE", help=help)
            return {rule.name: Annotated[list[str] | None, option]}
        case LimitsRule():
            if not rule.flag:
                return {name: _limit_flag(limit) for name, limit in LIMITS.items()}
            help = f"{rule.help} Such as cost_per_month=5. Repeat it; '{NONE}' clears."
            option = Option(rule.flag, metavar="NAME=VALUE", help=help)
            return {rule.name: Annotated[list[str] | None, option]}
    assert_never(rule)


def _limit_flag(limit: LimitField) -> Any:
    if limit.is_cost:
        help = f"{limit.help} Such as 20 or '$12.50'; 0 allows none, and '{NONE}' lifts it."
        return Annotated[str | None, Option(metavar="AMOUNT", help=help)]
    help = f"{limit.help} Such as 5M; 0 is unlimited."
    return Annotated[str | None, Option(metavar="N", help=help)]


def _field(rule: Rule, values: dict[str, Any]) -> dict[str, Any]:
    """The rule's field in a request's body. Empty if none of its flags was used."""
    if isinstance(rule, ModelLimitsRule):
        return {rule.name: _model_limits(rule.flag, texts)} if (texts := values[rule.name]) else {}
    if not isinstance(rule, LimitsRule):
        return request_body(**{rule.name: values[rule.name]})
    if not rule.flag:
        limits = {
            name: _limit("--" + name.replace("_", "-"), name, values[name])
            for name in LIMITS
            if values[name] is not None
        }
        return {rule.name: limits} if limits else {}
    return {rule.name: _named_limits(rule.flag, pairs)} if (pairs := values[rule.name]) else {}


def _model_limits(flag: str, texts: list[str]) -> dict[str, Any] | None:
    if texts == [NONE]:
        return None
    pairs: dict[str, list[str]] = {}
    for text in texts:
        model, _, pair = text.rpartition(":")  # a model's name may have a colon too
        if not (model and ("=" in pair or pair == NONE)):
            raise SetupError(f"{flag} takes MODELS:NAME=VALUE, such as 'big*:requests_per_day=20'.")
        pairs.setdefault(model.strip(), []).append(pair)
    return {model: _named_limits(flag, some) for model, some in pairs.items()}


def _named_limits(flag: str, pairs: list[str]) -> dict[str, float | str | None] | None:
    if pairs == [NONE]:
        return None
    if any("=" not in pair for pair in pairs):
        raise SetupError(f"{flag} takes NAME=VALUE, such as cost_per_month=5.")
    split = (pair.split("=", 1) for pair in pairs)
    texts = {name.strip().replace("-", "_"): text for name, text in split}
    return {name: _limit(f"{flag} {name}", name, text) for name, text in texts.items()}


def _limit(flag: str, name: str, text: str) -> float | str | None:
    if text == NONE:
        return None
    is_cost = name in LIMITS and LIMITS[name].is_cost  # the API refuses an unknown name
    return parsed(flag, amount_to_send if is_cost else parse_count, text)
