"""What programs can rely on. The same code describes a release and the present tree."""

import json
import re
import sys
from collections import defaultdict
from pathlib import Path

import jwt
import typer.main
from prometheus_client.parser import text_string_to_metric_families
from pydantic import SecretStr, TypeAdapter

from admin_api.cli.commands import app
from admin_api.compat.routes import APIS
from gateway.config.loading import load_settings
from gateway.config.schema import Settings
from gateway.domain.errors import Code, Refusal
from gateway.domain.events import EVENT_TYPES
from gateway.llm.presets import preset_routes, route_table
from gateway.workers.supervisor import Supervisor
from tests.releases import events
from tests.releases.peers import PEERS, tool_call
from tests.support.waiting import eventually

_METHODS = ("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS", "WEBSOCKET")
EVERY_SETTING = Path(__file__).with_name("make") / "every-setting.yaml"
EMITTED_PARTS = ("events", "access_log", "spans", "probe_claims", "metrics_in_use")
EMITTING_SETTINGS = {
    "upstreams": {"default": {"url": PEERS}, **events.FAILING_UPSTREAMS},
    "prices": {"*": {"input": 10_000, "output": 20_000}},
    "webhooks": events.WEBHOOKS,
    "tracing": {"endpoint": PEERS},
    "log": {"format": "json"},
}


def declared():
    """The parts that no server tells."""
    return {
        "settings_as_read": settings_in(EVERY_SETTING),
        "event_types": list(EVENT_TYPES),
        "commands": dict(_commands("keyturn", typer.main.get_command(app))),
        "settings": Settings.model_json_schema(),
        "errors": {
            code.label: {"status": code.status, "type": Refusal(code).body("")["error"]["type"]}
            for code in Code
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
    limited = await _key_with_every_rule(stack)
    admitted = await stack.call(limited)
    over_quota = await stack.call(limited)
    key_report = await stack.call(limited, "/_keyturn/key", "GET")
    tool_refusal = await stack.call(
        await stack.new_key(scopes=["mcp"], tools=["search"]), "/mcp", json=tool_call("delete")
    )
    dimensions = "key,owner,project,model,upstream,end_user,tool,day"
    spreadsheet = await stack.admin("GET", f"/usage?format=csv&by={dimensions}")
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
            "key_report": _types(key_report.json),
            "tool_refusal": _types(tool_refusal.json),
        },
        "gateway_headers": {
            "admitted": _own_headers(admitted.headers),
            "over_quota": _own_headers(over_quota.headers),
        },
        # By position, as a script may read them.
        "usage_columns": dict(_numbered(spreadsheet.body.decode().splitlines()[0].split(","))),
    }


async def emitted(process, peers):
    """The parts that a process with `EMITTING_SETTINGS` sends or writes unasked. It is stopped."""
    key = await process.new_key(scopes=["chat", "mcp"])
    await events.send_every_type(process, peers)
    assert await process.verdict(key, "/mcp", json=tool_call("search")) == 200
    assert await process.verdict(key, "/v1/messages") == 200  # reads and writes a prompt cache
    await eventually(lambda: process.metric("keyturn_cached_tokens_total"))
    metrics = await process.fetch("GET", process.ops_url + "/metrics")
    assert await process.stop() == 0
    lines = [
        json.loads(line) for line in process.output.splitlines() if '"route":"/v1/messages"' in line
    ]
    return {
        "events": _events(peers),
        "access_log": _types(lines[-1]),
        "spans": {
            span.name: {
                attribute.key: attribute.value.WhichOneof("value") for attribute in span.attributes
            }
            for span in peers.spans
        },
        "probe_claims": _types(peers.probes[-1].claims) | {"sub": peers.probes[-1].claims["sub"]},
        "metrics_in_use": _metrics(text_string_to_metric_families(metrics.body.decode())),
    }


async def _key_with_every_rule(stack):
    limits = {"requests_per_minute": 9, "tokens_per_minute": 9_000, "requests_per_month": 1}
    rules = {"models": ["qwen-*"], "tools": ["search"], "limits": limits}
    await stack.new_user("limited", scopes=["chat"], ip_allowlist=["127.0.0.1"], **rules)
    await stack.ok("POST", "/projects", {"name": "limited", "members": ["limited"], **rules})
    holders = {"owner": "limited", "project": "limited", "end_user_limits": limits}
    return await stack.new_key(scopes=["chat"], expires_in="30d", **holders, **rules)


def _events(peers):
    """By type, and a budget's also by its holder, each of which has its own fields."""
    found = {"slack": _types(json.loads(peers.delivered_to(events.SLACK)[0].body))}
    for request in peers.delivered_to(events.EVERY_EVENT):
        assert events.is_signed(request)
        event = json.loads(request.body)
        name = " ".join(filter(None, (event["type"], event["data"].get("holder"))))
        if _types(event) not in found.setdefault(name, []):
            found[name].append(_types(event))
    return dict(sorted(found.items()))


def settings_in(file):
    settings, warnings = load_settings(file, {})
    assert warnings == []
    values = settings.model_dump(exclude_unset=True, warnings=False)
    for name, upstream in settings.upstreams.items():
        values["upstreams"][name]["url"] = [str(address) for address in upstream.url]
    return json.loads(json.dumps(values, default=SecretStr.get_secret_value))


def _own_headers(headers):
    return sorted(name for name in map(str.lower, headers) if name.startswith(("x-", "retry-")))


def _numbered(names):
    return ((str(number), name) for number, name in enumerate(names, 1))


def _types(value):
    if isinstance(value, dict):
        return {name: _types(item) for name, item in value.items()}
    return [_types(item) for item in value[:1]] if isinstance(value, list) else type(value).__name__


def _metrics(families):
    found = {}
    for family in families:
        # The others are prometheus-client's own, and differ between systems.
        if family.name.startswith("keyturn_") and not family.name.endswith("_created"):
            labels = defaultdict(set)
            for sample in family.samples:
                for name, value in sample.labels.items():
                    labels[name].add("a URL" if name == "server" else value)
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
    schema |= {name: bound for name, bound in bounds.items() if bound is not None}
    if parameter.multiple or parameter.nargs == -1:
        schema = {"anyOf": [schema, {"type": "array", "items": schema}]}
    if parameter.required:
        return schema
    return {**schema, "default": json.loads(json.dumps(parameter.default, default=str))}


def _gateway_routes():
    """The calls that each scope opens, asked of the table so that a shadowed route shows."""
    table = route_table(Settings(upstreams={"default": {"url": "http://127.0.0.1:1"}}))
    opened = defaultdict(list)
    for path in dict.fromkeys(route.path for route in preset_routes("default")):
        for method in _METHODS:
            if route := table.match(method, path.replace("*", "x")):
                for scope in route.scopes:
                    opened[f"{'+'.join(route.actions(method))}:{scope}"].append(f"{method} {path}")
    return dict(opened)


def _compatible_routes():
    return {
        name: {
            f"{endpoint.method} {re.sub(r'{[^}]*}', '{}', endpoint.path)}": {
                "status": endpoint.status,
                "public": endpoint.is_public,
            }
            for endpoint in api.endpoints
        }
        for name, api in APIS.items()
    }


if __name__ == "__main__":  # for `make`, which puts a release's packages first on the path
    json.dump(declared(), sys.stdout)
