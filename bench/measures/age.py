"""What stored usage costs: a first call under a budget, and the console's reports."""

import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from functools import partial
from itertools import islice
from statistics import median
from typing import Any

from sqlalchemy import text

from admin_api.store.upkeep import refresh_statistics
from bench import report
from bench.client import Connection
from bench.fleet import BUDGET, KEY_LIMITS
from bench.installations import DATABASES, Installation, new_installation
from bench.load import Load
from bench.rig import Rig
from bench.workloads import CALL
from gateway.backends.sql.database import Database
from gateway.backends.sql.usage import SqlUsageStore
from gateway.domain.calls import Tally, UsageBatch, UsageSlot
from gateway.domain.keys import new_id
from gateway.domain.times import DAY, HOUR

_MODELS = ("gpt-4.1", "gpt-4.1-mini", "qwen3-32b", "text-embedding-3-small")
_LIMITS = BUDGET | {"cost_total": 5 * 10**6}
_BUSY_KEYS, _FIRST_CALLS = 20, 20
_KEYS, _USERS, _PROJECTS, _ROWS_PER_KEY = 100_000, 1000, 20, 13


def measure(rig: Rig) -> str:
    results = [_first_calls(rig, database) | _pages(rig, database) for database in DATABASES]
    rows = [(name, *(result[name] for result in results)) for name in results[0]]
    return report.table(("Measure", *DATABASES), rows)


def _first_calls(rig: Rig, database: str) -> dict[str, str]:
    with ExitStack() as stack:
        runs = {}
        for age in ("new", "old"):
            installation = stack.enter_context(new_installation(rig, database))
            fleet = installation.fleet
            fleet.admin_request("/projects", {"name": "team", "limits": _LIMITS})
            in_the_team = {"project": "team", "limits": KEY_LIMITS}
            fleet.add_keys([in_the_team] * _BUSY_KEYS)
            if age == "old":
                _add_usage(
                    installation, _a_year_of(fleet.admin_request("/keys?project=team")["items"])
                )
            secrets = fleet.add_keys([in_the_team] * _FIRST_CALLS * rig.rounds)
            runs[age] = partial(_time_first_calls, installation, iter(secrets))
        waits = rig.interleave(runs)
    name = "First call of a key under a project's budget, with a year of usage against none"
    return {name: report.ratio(waits["old"], waits["new"])}


def _time_first_calls(installation: Installation, secrets: Iterator[str]) -> float:
    load, waits = Load(installation.gateway, CALL, []), []
    with Connection(installation.gateway.port) as connection:
        for secret in islice(secrets, _FIRST_CALLS):
            request, began = CALL.request(secret), time.perf_counter()
            load.accept(connection.exchange(request))
            waits.append(time.perf_counter() - began)
    return median(waits)


def _a_year_of(keys: Sequence[Any]) -> Iterator[UsageSlot]:
    """Every key calls every model in every hour. After 90 days that is one row a day."""
    now = int(time.time())
    days = range((now // DAY - 365) * DAY, now - 90 * DAY, DAY)
    for hour in (*days, *range(days[-1] + DAY, now, HOUR)):
        yield from (_slot(key, hour, model) for key in keys for model in _MODELS)


def _pages(rig: Rig, database: str) -> dict[str, str]:
    with new_installation(rig, database) as installation:
        keys = _add_many_keys(installation)
        _add_usage(installation, _a_month_of(keys))
        time_page = installation.console()
        pages = {
            "Overview": ("/overview", "Top owners this month"),
            "Usage": ("/usage", "Most expensive keys this month"),
            "Usage of one of 20 projects": ("/usage?project=team-0", "Top keys"),
            "A project's page": (f"/projects/{keys[0]['project_id']}", "Cost per month"),
        }
        waits = rig.interleave({name: partial(time_page, *page) for name, page in pages.items()})
    rows = f"{_KEYS:,} keys and {_KEYS * _ROWS_PER_KEY:,} rows of usage"
    return {f"{name}, with {rows}": f"{median(waits[name]) * 1e3:,.0f} ms" for name in pages}


def _add_many_keys(installation: Installation) -> Sequence[Any]:
    fleet, users = installation.fleet, [f"user-{number}" for number in range(_USERS)]
    for username in users:
        fleet.admin_request("/users", {"username": username, "limits": BUDGET})
    for number in range(_PROJECTS):
        project = {"name": f"team-{number}", "members": users[number::_PROJECTS], "limits": BUDGET}
        fleet.admin_request("/projects", project)
    fleet.add_keys(
        [
            {"owner": username, "project": f"team-{at % _PROJECTS}"}
            | ({} if number % 10 else {"limits": BUDGET})
            for at, username in enumerate(users)
            for number in range(_KEYS // _USERS)
        ]
    )
    query = text("SELECT id, owner_id, project_id FROM keys WHERE project_id IS NOT NULL")
    found = installation.with_database(
        lambda database: database.read(lambda connection: connection.execute(query))
    )
    return found.mappings().all()


def _a_month_of(keys: Sequence[Any]) -> Iterator[UsageSlot]:
    """The worst case for daily totals: all rows are recent, and no two of a key share a day."""
    today = int(time.time()) // DAY
    for age in reversed(range(2 * _ROWS_PER_KEY)):
        for number in range(age % 2, len(keys), 2):
            hour = (today - age) * DAY + number % 24 * HOUR * bool(age)
            yield _slot(keys[number], hour, _MODELS[number % len(_MODELS)])


def _slot(key: Any, hour: int, model: str) -> UsageSlot:
    return key["id"], hour, model, key["owner_id"], key["project_id"], "default", "", ""


def _add_usage(installation: Installation, slots: Iterator[UsageSlot]) -> None:
    """Writes it as a gateway would."""

    async def write(database: Database) -> None:
        store = SqlUsageStore(database, time.time)
        while batch := list(islice(slots, 5000)):
            tallies = {slot: _tally(1 + hash(slot) % 20, slot[1]) for slot in batch}
            await store.write(UsageBatch(new_id("writer"), 1, tallies))
        await database.write(refresh_statistics)

    installation.with_database(write)
    installation.fleet.vacuum()


def _tally(requests: int, at: float) -> Tally:
    return Tally(requests, 900 * requests, 200 * requests, last_used_at=at, cost=10**6 * requests)
