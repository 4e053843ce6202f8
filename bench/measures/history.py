"""What the history costs a call, and how large and how quick it is when it is full."""

import random
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from functools import partial
from itertools import islice
from statistics import median
from typing import Any
from uuid import uuid4

from sqlalchemy import text

from bench import report
from bench.audit import check_usage
from bench.fleet import Fleet
from bench.installations import DATABASES, SQLITE, Installation, new_installation
from bench.load import Load
from bench.rig import Rig
from bench.workloads import CALL, PATH
from gateway.backends.sql.database import Database
from gateway.backends.sql.history import SqlHistory
from gateway.domain.calls import CallRecord, Usage
from gateway.domain.keys import KeyRecord, OwnerRecord
from gateway.domain.request_ids import new_request_id
from gateway.domain.times import DAY

_CALLS, _CALLS_PER_SESSION = 5_000_000, 40
_CLIENTS = ("OpenAI/Python 3.74.1", "claude-cli/2.1.80 (external, cli)", "python-httpx/0.28.1")
_SIZE_IN_SQLITE = "SELECT page_count * page_size FROM pragma_page_count(), pragma_page_size()"


def measure(rig: Rig) -> str:
    results = [_cpu(rig, database) | _when_full(rig, database) for database in DATABASES]
    rows = [(name, *(result[name] for result in results)) for name in results[0]]
    return report.table(("Measure", *DATABASES), rows)


def _cpu(rig: Rig, database: str) -> dict[str, str]:
    with ExitStack() as stack:
        installations = {
            retention: stack.enter_context(
                new_installation(rig, database, KEYTURN_HISTORY__RETENTION=retention)
            )
            for retention in ("30d", "0")
        }
        loads = {
            name: Load(installation.gateway, CALL, installation.fleet.add_users_with_keys())
            for name, installation in installations.items()
        }
        for load in loads.values():
            load.warm_up()
        rounds = [_cpu_per_call(rig, loads) for _ in range(rig.rounds)]
        for name, installation in installations.items():
            check_usage(installation.fleet, [loads[name]])
        if (kept := _number(installations["30d"], "SELECT count(*) FROM calls")) != loads[
            "30d"
        ].completed:
            raise SystemExit(f"The history has {kept:,} of {loads['30d'].completed:,} calls.")
    ratio = report.ratio((cpu["30d"] for cpu in rounds), (cpu["0"] for cpu in rounds))
    return {"Gateway CPU for a call, with history against without": ratio}


def _cpu_per_call(rig: Rig, loads: dict[str, Load]) -> dict[str, float]:
    """Counts the whole round and a moment more, since the history is written after its calls."""
    before = {name: load.server.cpu_seconds for name, load in loads.items()}
    runs = rig.run_round(loads)
    time.sleep(1)
    return {
        name: (loads[name].server.cpu_seconds - before[name]) / runs[name].calls for name in loads
    }


def _when_full(rig: Rig, database: str) -> dict[str, str]:
    with new_installation(rig, database) as installation:
        fleet, size = installation.fleet, _SIZE_IN_SQLITE
        if database != SQLITE:
            size = "SELECT pg_database_size(current_database())"
        keys, empty = _add_keys(fleet), _number(installation, size)
        installation.with_database(partial(_add_calls, _a_month_of_calls(keys)))
        installation.fleet.vacuum()
        bytes_per_call = (_number(installation, size) - empty) / _CALLS
        # The first key made a quarter of the calls, and then none for two weeks.
        [old] = fleet.admin_request(f"/calls?key={keys[0]['id']}&until=20d&limit=1")["items"]
        filters = {
            "key": f"key={old['key_id']}",
            "owner": f"owner={keys[1]['owner']}",
            "project": f"project={keys[1]['project']}",
            "session": f"session={old['session']}",
            "outcome": "outcome=failed",
            "owner and outcome": f"owner={keys[1]['owner']}&outcome=failed",
        }
        waits = rig.interleave(
            {name: partial(_time_page, fleet, filters[name]) for name in filters}
        )
    return {"Disk for a call, with indexes": f"{bytes_per_call:.0f} bytes"} | {
        f"A page of calls by {name}, among {_CALLS:,}": f"{median(waits[name]) * 1e3:.0f} ms"
        for name in filters
    }


def _add_keys(fleet: Fleet) -> Sequence[Any]:
    users = [f"user-{number}" for number in range(30)]
    for username in users:
        fleet.admin_request("/users", {"username": username})
    for number in range(5):
        fleet.admin_request("/projects", {"name": f"team-{number}", "members": users})
    fleet.add_keys([{"owner": users[at % 30], "project": f"team-{at % 5}"} for at in range(300)])
    keys: Sequence[Any] = fleet.admin_request("/keys?q=service&limit=300")["items"]
    return keys


def _a_month_of_calls(keys: Sequence[Any]) -> Iterator[CallRecord]:
    """Every call has a project and a session, which is the largest that a usual row gets."""
    records = [
        KeyRecord(
            id=key["id"],
            created_at=0,
            owner=OwnerRecord(id=key["owner_id"], created_at=0, username=key["owner"]),
            project_id=key["project_id"],
        )
        for key in keys
    ]
    sessions, start = [str(uuid4()) for _ in keys], time.time() - 29 * DAY
    for number in range(_CALLS):
        is_the_first = number < _CALLS / 2 and number % 2
        at, now = (
            0 if is_the_first else random.randrange(1, len(keys)),
            start + 29 * DAY * number / _CALLS,
        )
        if random.random() < 1 / _CALLS_PER_SESSION:
            sessions[at] = str(uuid4())
        call = CallRecord(new_request_id(now), now, "POST", PATH, f"10.20.{at // 100}.{at % 100}")
        call.key, call.session, call.user_agent = records[at], sessions[at], _CLIENTS[at % 3]
        call.model = call.sent_model = "Qwen/Qwen3-32B-Instruct"
        call.upstream, call.server, call.tries = "default", "http://gpu-1.internal:8000", 1
        call.usage = Usage(number % 50_000, number % 900, False, number % 30_000)
        call.cost, call.first_byte_seconds, call.duration_seconds = number, 0.31234, 4.56789
        call.status, call.result = 200, "ok"
        if number % 100 == 0:
            call.status, call.result = 400, "failed"
            call.error = "This model's maximum context length is 32768 tokens. Send fewer."
        yield call


async def _add_calls(calls: Iterator[CallRecord], database: Database) -> None:
    """Writes them as a gateway would."""
    while batch := list(islice(calls, 5000)):
        await SqlHistory(database).add_calls(batch)


def _number(installation: Installation, query: str) -> int:
    return int(
        installation.with_database(
            lambda database: database.read(lambda connection: connection.scalar(text(query)), 300)
        )
    )


def _time_page(fleet: Fleet, query: str) -> float:
    began = time.perf_counter()
    if not fleet.admin_request(f"/calls?{query}")["items"]:
        raise SystemExit(f"No call has {query}.")
    return time.perf_counter() - began
