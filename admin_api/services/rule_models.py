"""The fields of the API's models that come from the tables of rules and of limits."""

from collections.abc import Callable, Mapping
from typing import Annotated, Any, Literal, TypeVar, assert_never

from pydantic import AfterValidator, BaseModel, Field, WithJsonSchema, create_model

from admin_api.services.fields import Amount, Entries, Limit, Name, Spec
from admin_api.services.refusals import invalid
from gateway.domain.limits import LIMITS, StoredLimits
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

M = TypeVar("M", bound=BaseModel)


def _with_fields(fields: dict[str, Any]) -> Callable[[type[M]], type[M]]:
    """A class decorator that adds fields to a model, which keeps its name and description."""
    return lambda model: create_model(
        model.__name__, __base__=model, __doc__=model.__doc__, __module__=model.__module__, **fields
    )


@_with_fields(
    {name: ((Amount if limit.is_cost else Limit) | None, None) for name, limit in LIMITS.items()}
)
class LimitsSpec(Spec):
    """Absent or null is unlimited. So is 0, but for a cost, where it means no spending."""

    def applied_to(self, limits: StoredLimits) -> dict[str, int | float]:
        """Only the limits that were named change."""
        merged = {**limits, **{name: getattr(self, name) for name in self.model_fields_set}}
        return {
            name: merged[name]
            for name, limit in LIMITS.items()
            if merged.get(name) or (limit.is_cost and merged.get(name) == 0)
        }


_MAX_MODEL_ENTRIES = 100


def _one_name(text: str) -> str:
    if "," in text:
        raise ValueError("an entry is for one name or pattern; give each its own, or use a *")
    return text


_ModelLimitsSpec = Annotated[
    dict[Annotated[Name, AfterValidator(_one_name)], LimitsSpec | None],
    Field(max_length=_MAX_MODEL_ENTRIES),
]


def _merged_model_limits(
    named: Mapping[str, LimitsSpec | None], earlier: Mapping[str, StoredLimits]
) -> dict[str, StoredLimits]:
    """Only the entries and limits that were named change. An entry that has none left goes."""
    changed = {
        model: limits.applied_to(earlier.get(model, {})) if limits else {}
        for model, limits in named.items()
    }
    merged = {model: limits for model, limits in {**earlier, **changed}.items() if limits}
    if len(merged) > _MAX_MODEL_ENTRIES:
        raise invalid("model_limits", f"it can have at most {_MAX_MODEL_ENTRIES} entries.")
    return merged


_COSTS = {name: {"type": "number"} for name, limit in LIMITS.items() if limit.is_cost}
_LimitsView = Annotated[
    dict[str, int | float],
    WithJsonSchema(
        {"type": "object", "properties": _COSTS, "additionalProperties": {"type": "integer"}}
    ),
]


def accepts_rules(target: Target) -> Callable[[type[M]], type[M]]:
    """A class decorator that gives a request model an optional field for each rule."""
    return _with_fields(
        {
            rule.name: (request_type(rule) | None, Field(None, description=rule.help))
            for rule in rules_on(target)
        }
    )


def shows_rules(target: Target) -> Callable[[type[M]], type[M]]:
    """The same for a response model. An audit row from before a rule lacks it, hence defaults."""
    return _with_fields(
        {
            rule.name: (_response_type(rule), Field(default_factory=rule.empty))
            for rule in rules_on(target)
        }
    )


def rule_columns(target: Target, spec: Spec, earlier: Mapping[Any, Any]) -> dict[str, Any]:
    """The columns of the rules that a request names. Limits are merged into those in `earlier`."""
    columns = {}
    for rule in rules_on(target):
        if rule.name in spec.model_fields_set:
            value = getattr(spec, rule.name)
            if isinstance(value, LimitsSpec):
                value = value.applied_to(earlier.get(rule.name, {}))
            elif isinstance(rule, ModelLimitsRule) and value:
                value = _merged_model_limits(value, earlier.get(rule.name, {}))
            columns[rule.name] = value or rule.empty()
    return columns


def request_type(rule: Rule) -> Any:
    match rule:
        case ListRule():
            text: Any = Name if rule.takes_names else str
            return Entries[Annotated[text, AfterValidator(rule.normalize)]]
        case NumberRule():
            return Annotated[int, Field(ge=0, le=rule.maximum, strict=True)]
        case LimitsRule():
            return LimitsSpec
        case ModelLimitsRule():
            return _ModelLimitsSpec
        case ChoiceRule():
            return Literal[tuple(rule.choices)]
    assert_never(rule)


def export_type(rule: Rule) -> Any:
    """Checks what a gateway will compile. A bad value would otherwise show only on a call."""
    match rule:
        case ListRule():
            return list[Annotated[str, AfterValidator(rule.normalize)]]
        case NumberRule() | ChoiceRule():
            return request_type(rule)
        case ModelLimitsRule():
            merge = AfterValidator(lambda named: _merged_model_limits(named, {}))
            return Annotated[_ModelLimitsSpec, merge]
        case LimitsRule():
            return Annotated[LimitsSpec, AfterValidator(lambda spec: spec.applied_to({}))]
    assert_never(rule)


def _response_type(rule: Rule) -> Any:
    match rule:
        case ListRule():
            return list[str]
        case NumberRule():
            return int | None
        case LimitsRule():
            return _LimitsView
        case ModelLimitsRule():
            return dict[str, _LimitsView]
        case ChoiceRule():
            return request_type(rule) | None
    assert_never(rule)
