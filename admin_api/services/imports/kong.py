"""Kong's decK file, its Admin API's `/key-auths`, or the table behind that."""

from typing import Any

from admin_api.services.imports.terms import ImportBatch, Row, Table, row_of
from admin_api.spellings import parse_flag, parse_list
from gateway.domain.spellings import parse_count

_LIMITS = {
    "minute": "requests_per_minute",
    "day": "requests_per_day",
    "month": "requests_per_month",
}
_OTHER_PERIODS = ("second", "hour", "year")


def recognizes(table: Table) -> bool:
    own = {
        "id",
        "key",
        "consumer",
        "consumer_id",
        "created_at",
        "updated_at",
        "tags",
        "ttl",
        "ws_id",
    }
    return (
        "key" in table.columns
        and any("consumer" in column for column in table.columns)
        and table.columns <= own
    )


def is_a_deck_file(document: Any) -> bool:
    return isinstance(document, dict) and not {"_format_version", "consumers"}.isdisjoint(document)


def read(table: Table, batch: ImportBatch) -> None:
    batch.warn("Kong keeps its plugins apart from these keys, so no rule is carried over")
    for row in table.rows:
        consumer = row.cells.get("consumer") or row.cells.get("consumer_id")
        name = (
            consumer.get("username") or consumer.get("id")
            if isinstance(consumer, dict)
            else consumer
        )
        _add(row, batch, name=name and str(name))


def read_deck(document: dict[str, Any], batch: ImportBatch) -> None:
    shared = _plugins_within(
        {name: value for name, value in document.items() if name != "consumers"}
    )
    for plugin in shared:
        if not plugin.get("consumer") and plugin.get("name") != "key-auth":
            batch.leave_behind(f"The plugin {plugin.get('name')}", "outside the consumers")
    for number, consumer in enumerate(_objects(document, "consumers"), 1):
        names = [
            consumer[field] for field in ("username", "custom_id", "id") if consumer.get(field)
        ]
        place = f"consumer {number}"
        plugins = [
            *_plugins_within(consumer),
            *(plugin for plugin in shared if _is_of(plugin, names)),
        ]
        credentials = _objects(consumer, "keyauth_credentials")
        credentials += [
            credential
            for credential in _objects(document, "keyauth_credentials")
            if _is_of(credential, names)
        ]
        if any(plugin.get("name") == "request-termination" for plugin in plugins):
            batch.pass_over("is stopped by request-termination", place)
            continue
        rules = _rules(plugins, place, batch) if credentials else {}
        for name in filter(consumer.get, ("acls", "groups") if credentials else ()):
            batch.leave_behind(name, place)
        if len(credentials) > 1 and rules["limits"]:
            batch.warn("Keys that shared a limit now have one each", place)
        for credential in credentials:
            _add(row_of(place, credential), batch, name=str(names[0]) if names else None, **rules)


def _add(row: Row, batch: ImportBatch, **fields: Any) -> None:
    ttl = str(row.cells.get("ttl") or 0)  # seconds from now, but a time in the table
    if ttl.removesuffix(".0").isdecimal():
        ends_at = batch.now + float(ttl) if float(ttl) else None
    else:
        ends_at = row.instant("ttl")
    batch.add(row.place, ends_at, secret=row.get("key", str), **fields)


def _rules(plugins: list[dict[str, Any]], place: str, batch: ImportBatch) -> dict[str, Any]:
    rules: dict[str, Any] = {"limits": {}}
    for plugin in plugins:
        name, raw_config = plugin.get("name"), plugin.get("config")
        config = row_of(place, raw_config if isinstance(raw_config, dict) else {})
        if name == "rate-limiting":
            for theirs, ours in _LIMITS.items():
                if count := config.get(theirs, parse_count):
                    rules["limits"][ours] = min(count, rules["limits"].get(ours, count))
            for period in filter(config.has, _OTHER_PERIODS):
                batch.leave_behind(f"rate-limiting by the {period}", place)
        elif name == "ip-restriction" and "ip_allowlist" not in rules:
            rules["ip_allowlist"] = config.get("allow", parse_list)
            if config.has("deny"):
                batch.leave_behind("ip-restriction's deny", place)
        else:
            batch.leave_behind(f"The plugin {name}", place)
    return rules


def _plugins_within(parent: dict[str, Any]) -> list[dict[str, Any]]:
    own = [
        plugin for plugin in _objects(parent, "plugins") if parse_flag(plugin.get("enabled", True))
    ]
    inner = [
        child
        for name in ("services", "routes", "consumer_groups")
        for child in _objects(parent, name)
    ]
    return own + [plugin for child in inner for plugin in _plugins_within(child)]


def _is_of(item: dict[str, Any], consumer_names: list[str]) -> bool:
    named = item.get("consumer")
    return any(
        reference in consumer_names
        for reference in (named.values() if isinstance(named, dict) else [named])
    )


def _objects(parent: dict[str, Any], name: str) -> list[dict[str, Any]]:
    items = parent.get(name) or []
    if not (isinstance(items, list) and all(isinstance(item, dict) for item in items)):
        raise ValueError(f"{name}: expected a list, as decK writes it")
    return list(items)
