"""What programs can rely on. The same code describes a release and the present tree."""

import json
import re
import sys
from collections import defaultdict

import jwt
import typer.main
from prometheus_client.parser import text_string_to_metric_families
from pydantic import TypeAdapter

from admin_api.cli.commands import app
from admin_api.compat.routes import APIS
from gateway.config.schema import Settings
from gateway.domain.errors import Code, Refusal
from gateway.llm.presets import preset_routes, route_table
from gateway.workers.supervisor import Supervisor
from tests.support.waiting import eventually

_METHODS = ("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS", "WEBSOCKET")


def declared():
    """The parts that no server tells."""
    return {
        "commands": dict(_commands("keyturn", typer.main.get_command(app))),
        "settings": Settings.model_json_schema(),
        "errors": {
            it.label: {"status": it.status, "type": Refusal(it).body("")["error"]["type"]}
            for it in Code
        },
        "gateway_routes": _gateway_routes(),
        "compatible_routes": _compatible_routes(),
        "supervisor_metrics": _metrics(Supervisor(Settings(), []).registry.collect()),
    }


async def served(stack, upstream):
    """The parts that a new installation shows over HTTP."""
    login = await stack.logged_in("developer", email="developer@example.com")
    await stack.ok("POST", "/projects", {"name": "search", "members": ["developer"]})
    key = await stack.new_key(owner="developer", project="search")
    assert await stack.verdict(key) == 200
    refusal = await stack.call(None)
    await eventually(lambda: stack.metric("keyturn_tokens_total"))
    await eventually(lambda: stack.metric("keyturn_requests_total", outcome="missing_key"))
    exchange = await stack.ok("POST", "/exchange", key=key)
    tokens = {"upstream": upstream.last.token, "exchange": exchange["access_token"], "login": login}
    metrics = await stack.fetch("GET", stack.ops_url + "/metrics")
    discovery = await stack.call(None, "/.well-known/openid-configuration", "GET")
    key_set = await stack.call(None, "/.well-known/jwks.json", "GET")
    return {
        "openapi": (await stack.fetch("GET", stack.admin_url + "/openapi.json")).json,
        "metrics": _metrics(text_string_to_metric_families(metrics.body.decode())),
        "claims": {
            name: _types(jwt.decode(token, options={"verify_signature": False}))
            for name, token in tokens.items()
        },
        "gateway_answers": {
            "refusal": _types(refusal.json),
            "discovery": _types(discovery.json),
            "key_set": _types(key_set.json),
        },
    }


def _types(value):
    if isinstance(value, dict):
        return {name: _types(it) for name, it in value.items()}
    return [_types(it) for it in value[:1]] if isinstance(value, list) else type(value).__name__


def _metrics(families):
    found = {}
    for family in families:
        # The others are prometheus-client's own, and differ between systems.
        if family.name.startswith("keyturn_") and not family.name.endswith("_created"):
            labels = defaultdict(set)
            for sample in family.samples:
                for name, value in sample.labels.items():
                    labels[name].add(value)
            found[family.name] = {
                "type": family.type,
                "labels": {name: sorted(values) for name, values in labels.items()},
            }
    return found


def _commands(words, command):
    """Each as the JSON schema of an object, with a field for every way to give it a value."""
    fields, required, position = {}, [], 0
    for parameter in command.params:
        if parameter.param_type_name == "argument":
            names = [f"argument {(position := position + 1)}"]
        else:
            names = [*parameter.opts, *parameter.secondary_opts]
        required += names[:1] * parameter.required
        variables = parameter.envvar or []
        names += [variables] if isinstance(variables, str) else variables
        fields |= dict.fromkeys(names, _parameter(parameter))
    yield words, {"type": "object", "properties": fields, "required": required}
    for name, subcommand in getattr(command, "commands", {}).items():
        yield from _commands(f"{words} {name}", subcommand)


def _parameter(parameter):
    schema = TypeAdapter(parameter.type_descriptor.annotation).json_schema()
    schema = schema.get("items", schema)
    schema.pop("format", None)  # a path is any text
    bounds = {"minimum": parameter.min, "maximum": parameter.max}
    schema |= {name: it for name, it in bounds.items() if it is not None}
    if parameter.multiple or parameter.nargs == -1:
        schema = {"anyOf": [schema, {"type": "array", "items": schema}]}
    if parameter.required:
        return schema
    return {**schema, "default": json.loads(json.dumps(parameter.default, default=str))}


def _gateway_routes():
    """The calls that each scope opens, asked of the table so that a shadowed route shows."""
    table = route_table(Settings(upstreams={"default": {"url": "http://127.0.0.1:1"}}))
    opened = defaultdict(list)
    for path in dict.fromkeys(it.path for it in preset_routes("default")):
        for method in _METHODS:
            if route := table.match(method, path.replace("*", "x")):
                for scope in route.scopes:
                    opened[f"{'+'.join(route.actions(method))}:{scope}"].append(f"{method} {path}")
    return dict(opened)


def _compatible_routes():
    return {
        name: {
            f"{it.method} {re.sub(r'{[^}]*}', '{}', it.path)}": {
                "status": it.status,
                "public": it.is_public,
            }
            for it in api.endpoints
        }
        for name, api in APIS.items()
    }


if __name__ == "__main__":  # for `make`, which puts a release's packages first on the path
    json.dump(declared(), sys.stdout)
