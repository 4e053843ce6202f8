"""What was typed into a form, and what is wrong with it."""

import json
import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cached_property
from typing import Any, assert_never

from admin_api.console import model_limit_rows
from admin_api.services.refusals import conflict, invalid
from admin_api.spellings import check_has_unit
from admin_api.web.parsing import InvalidFields, parse_json
from gateway.domain.errors import Refusal
from gateway.domain.limits import LIMITS
from gateway.domain.rule_fields import (
    RULES,
    ChoiceRule,
    LimitsRule,
    ListRule,
    ModelLimitsRule,
    NumberRule,
    Target,
    rules_on,
)
from gateway.domain.spellings import parse_count

_SHOWN = "_shown"
_ONE_RULE = ("scopes", "more_scopes")
_RULE_NAMES = {rule.name for rule in RULES}
_FIXABLE_STATUSES = (400, 401, 403, 409, 429)


class Form:
    def __init__(self, pairs: Iterable[tuple[str, str]] = ()) -> None:
        self.pairs = [(name, value.replace("\r\n", "\n")) for name, value in pairs]
        self.errors: dict[str, str] = {}  # by field; "" is the form as a whole
        self.status = 200

    @classmethod
    def showing(cls, values: Mapping[str, Any]) -> "Form":
        """Builds an edit form. It records its initial values, so that only changes are saved."""
        lists = {
            name: value if isinstance(value, list) else [value] for name, value in values.items()
        }
        pairs = [
            (name, str(value))
            for name, some in lists.items()
            for value in some
            if value not in (None, "")
        ]
        return cls([*pairs, (_SHOWN, json.dumps(pairs))])

    def __getitem__(self, name: str) -> str:
        return next(iter(self.all(name)), "")

    def all(self, name: str) -> list[str]:
        return [value for field, value in self.pairs if field == name and value]

    def has_any(self, part_of_a_name: str) -> bool:
        return any(value and part_of_a_name in name for name, value in self.pairs)

    def text(self, name: str) -> str | None:
        return self[name].strip() or None

    def entries(self, name: str) -> list[str]:
        """Splits a field at lines, commas and spaces. An entry that was shown stays whole."""
        shown = set(self._shown[name].split("\n")) - {""} if name in _RULE_NAMES else ()
        lines = (
            [line] if line in shown else re.findall(r"[^\s,]+", line)
            for line in self[name].split("\n")
        )
        return [entry for line in lines for entry in line]

    def number(self, name: str) -> int | str | None:
        """Parses a field as a count. Other text is returned as it is, for the model to refuse."""
        text = self.text(name)
        with suppress(ValueError):
            return None if text is None else parse_count(text)
        return int(text) if text and re.fullmatch(r"-[0-9]{1,18}", text) else text

    def duration(self, name: str) -> str | None:
        try:
            check_has_unit(self.text(name) or 0)
        except ValueError as error:
            raise invalid(name, f"{error}.") from None
        return self.text(name)

    def rules(self, target: Target) -> dict[str, Any]:
        """The rules that have changed, as the fields of an edit."""
        fields: dict[str, Any] = {}
        for rule in rules_on(target):
            if isinstance(rule, LimitsRule):
                if limits := self._limits(_input_prefix(rule)):
                    fields[rule.name] = limits
            elif isinstance(rule, ModelLimitsRule):
                if edit := model_limit_rows.edit_between(self._shown.pairs, self.pairs):
                    fields[rule.name] = edit
            elif self.changed(rule.name):
                readers = {ListRule: self.entries, NumberRule: self.number, ChoiceRule: self.text}
                fields[rule.name] = readers[type(rule)](rule.name)
        return fields

    @property
    def model_limit_rows(self) -> list[int]:
        return model_limit_rows.numbers_to_show(self.pairs)

    def _limits(self, prefix: str) -> dict[str, Any]:
        return {
            name: (self.text if limit.is_cost else self.number)(prefix + name)
            for name, limit in LIMITS.items()
            if self.changed(prefix + name)
        }

    def json(self, name: str) -> Any:
        """Parses a field as JSON.

        Bad JSON is marked as an error, and other fields are still checked.
        """
        with self.catching():
            return parse_json((self.text(name) or "null").encode(), name)
        return None

    def changed(self, *names: str) -> bool:
        return self._shown.differs_from(self, *names)

    def differs_from(self, other: "Form", *names: str) -> bool:
        return any(sorted(self.all(name)) != sorted(other.all(name)) for name in names)

    def reconciled(self, current: "Form", sets: Collection[str] = ()) -> dict[str, list[str]]:
        """Keeps what others have saved since this form was shown. `current` is how it is now.

        Of `sets`, only this form's own additions and removals count. Any other field that both
        have changed is refused: two narrowings of a rule, merged, could leave no rule at all.
        """
        if not self[_SHOWN]:
            return {}
        shown = self._shown
        for name in {field for field, _ in (*shown.pairs, *current.pairs)} - {*sets, _SHOWN}:
            names = _ONE_RULE if name in _ONE_RULE else (name,)
            if self.changed(*names) and all(
                current.differs_from(form, *names) for form in (shown, self)
            ):
                raise _overtaken(names[0].partition("-")[0])
        merged = {}
        for name in filter(self.changed, sets):
            before, mine, now = (set(form.members(name)) for form in (shown, self, current))
            if before - mine - now and now - before:  # what was removed may have a new name
                raise _overtaken(name)
            merged[name] = sorted((now | (mine - before)) - (before - mine))
        return merged

    def members(self, name: str) -> list[str]:
        """Returns the members of a set, whether ticked in boxes or typed one to a line."""
        return self.entries(name) if name == "members" else self.all(name)

    @cached_property
    def _shown(self) -> "Form":
        try:
            return Form(parse_json(self[_SHOWN].encode() or b"[]"))
        except (Refusal, ValueError, TypeError, AttributeError):
            return Form()

    @contextmanager
    def catching(self, **renamed: str) -> Iterator[None]:
        """Turns a refusal into errors beside the fields. `renamed` maps a model's to the form's."""
        try:
            yield
        except Refusal as refusal:
            if refusal.code.status not in _FIXABLE_STATUSES:
                raise
            self.status = refusal.code.status
            problems = [(refusal.param or "", refusal.message.removeprefix(f"{refusal.param}: "))]
            for path, message in (
                refusal.problems if isinstance(refusal, InvalidFields) else problems
            ):
                path = re.sub(r"^(end_user_)?limits\.", r"\1", path)
                field = re.split(r"[.\[]", path)[0]
                self.errors.setdefault(renamed.get(field, field), _sentence(message))


def rule_inputs(target: Target, view: object) -> dict[str, Any]:
    """What a form shows for the rules of a key, a user, a project or a role, by input."""
    inputs: dict[str, Any] = {}
    for rule in rules_on(target):
        value = getattr(view, rule.name)
        match rule:
            case ListRule():
                inputs[rule.name] = "\n".join(value)
            case NumberRule() | ChoiceRule():
                inputs[rule.name] = value
            case ModelLimitsRule():
                inputs |= model_limit_rows.inputs_for(value)
            case LimitsRule():
                inputs |= {_input_prefix(rule) + name: limit for name, limit in value.items()}
            case _:
                assert_never(rule)
    return inputs


def _input_prefix(rule: LimitsRule) -> str:
    return rule.name.removesuffix("limits")


def _overtaken(field: str) -> Refusal:
    return conflict(
        f"{field}: someone else changed this after you opened the page. Reload it.", field
    )


def _sentence(message: str) -> str:
    if message in ("is required", "its length in characters must be at least 1"):
        return "Fill this in."
    message = message.replace("Input should", "It should")
    return message[:1].upper() + message[1:] + "." * (message[-1:] not in ".?")
