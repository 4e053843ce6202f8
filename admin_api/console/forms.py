"""What was typed into a form, and what is wrong with it."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from admin_api.services.refusals import invalid
from admin_api.web.parsing import InvalidFields
from gateway.domain.errors import Refusal
from gateway.domain.limits import Limits

_SHOWN = "_shown"
_MENDABLE = (400, 401, 403, 409, 429)


class Form:
    def __init__(self, pairs: Iterable[tuple[str, str]] = ()) -> None:
        self.pairs = [(name, value.replace("\r\n", "\n")) for name, value in pairs]
        self.errors: dict[str, str] = {}  # by field; "" is the form as a whole
        self.status = 200

    @classmethod
    def showing(cls, values: Mapping[str, Any]) -> "Form":
        """For editing. It remembers what it showed, so that only what is changed gets sent on."""
        lists = {name: it if isinstance(it, list) else [it] for name, it in values.items()}
        pairs = [
            (name, str(it)) for name, some in lists.items() for it in some if it not in (None, "")
        ]
        return cls([*pairs, (_SHOWN, json.dumps(pairs))])

    def __getitem__(self, name: str) -> str:
        return next(iter(self.all(name)), "")

    def all(self, name: str) -> list[str]:
        return [value for it, value in self.pairs if it == name and value]

    def text(self, name: str) -> str | None:
        return self[name].strip() or None

    def entries(self, name: str) -> list[str]:
        return re.findall(r"[^\s,]+", self[name])

    def number(self, name: str) -> int | str | None:
        """Text that is no number is left for the model to refuse."""
        text = self.text(name)
        return int(text) if text and re.fullmatch(r"-?[0-9]{1,18}", text) else text

    def limits(self) -> dict[str, Any]:
        return {name: self.number(name) for name in Limits._fields if self.changed(name)}

    def json(self, name: str) -> Any:
        try:
            return json.loads(self.text(name) or "null")
        except (ValueError, RecursionError):
            raise invalid(name, 'expected JSON, such as {"team": "search"}.') from None

    def changed(self, *names: str) -> bool:
        try:
            shown = Form(json.loads(self[_SHOWN] or "[]"))
        except (ValueError, TypeError, AttributeError):
            shown = Form()
        return any(sorted(self.all(name)) != sorted(shown.all(name)) for name in names)

    @contextmanager
    def catching(self, **renamed: str) -> Iterator[None]:
        """Turns a refusal into errors beside the fields. `renamed` maps a model's to the form's."""
        try:
            yield
        except Refusal as refusal:
            if refusal.code.status not in _MENDABLE:
                raise
            self.status = refusal.code.status
            problems = [(refusal.param or "", refusal.message.removeprefix(f"{refusal.param}: "))]
            for path, message in (
                refusal.problems if isinstance(refusal, InvalidFields) else problems
            ):
                field = path.partition("[")[0].removeprefix("limits.")
                self.errors.setdefault(renamed.get(field, field), _sentence(message))


def _sentence(message: str) -> str:
    if message in ("is required", "String should have at least 1 character"):
        return "Fill this in."
    message = message.replace("String should", "It should").replace("Input should", "It should")
    return message[:1].upper() + message[1:] + "." * (message[-1:] not in ".?")
