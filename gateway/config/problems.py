"""Turns pydantic's errors into sentences that name the field and never repeat its value."""

from typing import NamedTuple

from pydantic import BaseModel, ValidationError
from pydantic_core import InitErrorDetails

from gateway.config.shape import field_names, suggestion, type_at

Problems = dict[tuple[str | int, ...], str]  # messages by path

_MAX_PROBLEMS = 100
_MAX_NAME_SIZE = 64
_INT_ERRORS = ("int_type", "int_parsing", "int_from_float")
_MESSAGES = {
    "missing": "is required",
    "model_type": "expected a mapping of names to values",
    "dict_type": "expected a mapping of names to values",
    "list_type": "expected a list, such as [a, b]",
    "literal_error": "expected {expected}",
    **dict.fromkeys(_INT_ERRORS, "expected a whole number, such as 60"),
    **dict.fromkeys(("bool_type", "bool_parsing"), "expected true or false"),
    "string_type": "expected text",
    "string_too_short": "its length in characters must be at least {min_length}",
    "string_too_long": "may have at most {max_length} characters",
    "greater_than": "must be more than {gt}",
    "greater_than_equal": "must be at least {ge}",
    "less_than_equal": "must be at most {le}",
}


class Problem(NamedTuple):
    path: str
    message: str

    def __str__(self) -> str:
        return f"{self.path}: {self.message}" if self.path else self.message

    @property
    def sentence(self) -> str:
        return str(self) + "." * (not self.message.endswith("?"))


def problems_in(error: ValidationError, model: type[BaseModel]) -> list[Problem]:
    problems = []
    for detail in error.errors(include_input=False, include_url=False)[:_MAX_PROBLEMS]:
        location = [step if isinstance(step, int) else shown(step) for step in detail["loc"]]
        if detail["type"] == "extra_forbidden":
            siblings = field_names(type_at(model, location[:-1]))
            message = "unknown name" + suggestion(str(location[-1]), siblings)
        else:
            own = _MESSAGES.get(detail["type"], "").format(**detail.get("ctx", {}))
            message = own or detail["msg"].removeprefix("Value error, ")
        path = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in location)
        problems.append(Problem(path.removeprefix("."), message))
    return problems


def raise_if_any(problems: Problems) -> None:
    """Reports a validator's problems, each at its own path below the field being validated."""
    details = [
        InitErrorDetails(type="value_error", loc=path, input=None, ctx={"error": message})
        for path, message in problems.items()
    ]
    if details:
        raise ValidationError.from_exception_data("settings", details)


def shown(name: str) -> str:
    """Makes a name safe to print, since an unknown one may be any text."""
    return "".join(char if char.isprintable() else "?" for char in name[:_MAX_NAME_SIZE])
