"""Inspects the schema's types, for reading variables and suggesting names."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel


def type_at(model: type[BaseModel], path: Sequence[str | int]) -> Any:
    """The bare type of the field at `path`, or None if there is none."""
    current: Any = model
    for step in path:
        if get_origin(current) is dict or (get_origin(current) is list and isinstance(step, int)):
            current = bare(get_args(current)[-1])
        elif step in field_names(current):
            current = bare(current.model_fields[step].annotation)
        else:
            return None
    return current


def field_names(kind: Any) -> list[str]:
    is_model = isinstance(kind, type) and issubclass(kind, BaseModel)
    return list(kind.model_fields) if is_model else []


def suggestion(name: str, choices: Iterable[str], prefix: str = "") -> str:
    """Returns `; did you mean …?` with the closest name, or "" if none is close."""
    by_lower_case = {choice.lower(): choice for choice in choices}
    close = get_close_matches(name.lower(), by_lower_case, n=1)
    return f"; did you mean {prefix}{by_lower_case[close[0]]}?" if close else ""


def bare(annotation: Any) -> Any:
    while get_origin(annotation) in (Annotated, Union, UnionType):
        annotation = next(arg for arg in get_args(annotation) if arg is not NoneType)
    return annotation


def choices_in(kind: Any) -> list[Any]:
    if get_origin(kind) is Literal:
        return list(get_args(kind))
    return [choice for inner in get_args(kind) for choice in choices_in(inner)]
