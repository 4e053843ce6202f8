"""The parts of an interface, as `tests.releases.interface` describes them."""

import re

from tests.releases.compare.documents import lost
from tests.releases.compare.schemas import Schemas


def lost_from_interface(old, new):
    comparisons = {"openapi": _openapi, "settings": _settings, "commands": _commands}
    for part in old:
        yield from comparisons.get(part, lost)(old[part], new[part], part)


def _settings(old, new, where):
    return Schemas(old, new).lost(old, new, where)


def _commands(old, new, where):
    for words, before, after in _pairs(old, new):
        if after is None:
            yield f"{where}/{words} is gone"
        else:
            changes = Schemas(before, after).lost(before, after, f"{where}/{words}")
            # On a command line, a number is text too.
            yield from (
                change for change in changes if not change.endswith("type integer and has string")
            )


def _openapi(old, new, where):
    requests, answers = Schemas(old, new), Schemas(old, new, are_answers=True)
    yield from lost(_ways_in(old), _ways_in(new), f"{where}/securitySchemes")
    for route, before, after in _pairs(_operations(old), _operations(new)):
        if after is None:
            yield f"{route} is gone"
            continue
        if after["security"]:  # with none, it is open to all
            for way_in in before["security"] or ["anyone"]:
                if way_in not in after["security"]:
                    yield f"{route} no longer lets in {way_in}"
        yield from requests.lost(_request(before), _request(after), f"{route} request")
        yield from answers.lost(_answers(before), _answers(after), f"{route} answer")


def _pairs(old, new):
    return ((name, value, new.get(name)) for name, value in old.items())


def _ways_in(document):
    return {
        name: {field: value for field, value in scheme.items() if field != "description"}
        for name, scheme in document["components"]["securitySchemes"].items()
    }


def _operations(document):
    """A path's parameters go by position, since no caller sends their names."""
    return {
        f"{method.upper()} {re.sub(r'{[^}]*}', '{}', path)}": {
            "security": document["security"],
            "path_names": re.findall(r"{([^}]*)}", path),
            **operation,
        }
        for path, methods in document["paths"].items()
        for method, operation in methods.items()
    }


def _request(operation):
    """As the schema of one object."""
    parts = {}
    for parameter in operation.get("parameters", ()):
        name = (
            operation["path_names"].index(parameter["name"])
            if parameter["in"] == "path"
            else parameter["name"]
        )
        parts[f"{parameter['in']} {name}"] = parameter
    if body := operation.get("requestBody"):
        parts["body"] = {**body, "schema": _object(body["content"])}
    return _object(parts)


def _answers(operation):
    return _object(
        {
            status: {"schema": _object(response.get("content", {}) | response.get("headers", {}))}
            for status, response in operation["responses"].items()
        }
    )


def _object(parts):
    return {
        "type": "object",
        "properties": {name: part["schema"] for name, part in parts.items()},
        "required": [name for name, part in parts.items() if part.get("required")],
    }
