"""What a million stored keys cost the gateway and the admin app."""

import asyncio
import time
from contextlib import ExitStack
from functools import partial
from statistics import median

import asyncpg

from bench import report
from bench.audit import check_usage
from bench.fleet import Fleet
from bench.load import Load
from bench.rig import Rig
from bench.workloads import CALL

_IN_USE, _STORED = 1000, 1_000_000


def measure(rig: Rig) -> str:
    with ExitStack() as stack:
        fleets = {name: stack.enter_context(rig.fleet()) for name in ("few", "many")}
        secrets = {name: fleet.add_users_with_keys(keys=_IN_USE) for name, fleet in fleets.items()}
        asyncio.run(_fill(fleets["many"].variables["KEYTURN_DATABASE_URL"], _STORED))
        fleets["many"].vacuum()
        loads = {
            name: Load(stack.enter_context(fleet.gateway(rig.upstream.port)), CALL, secrets[name])
            for name, fleet in fleets.items()
        }
        cpu = rig.cpu_per_call(loads)
        for name, fleet in fleets.items():
            check_usage(fleet, [loads[name]])
        pages = {
            "First page of the key list": "/keys",
            "A search that finds one key": f"/keys?q={secrets['many'][0][-8:]}",
            "A search that finds nearly all": "/keys?q=service",
        }
        waits = rig.interleave(
            {name: partial(_time_page, fleets["many"], path) for name, path in pages.items()}
        )
    ratio = report.ratio(cpu["many"], cpu["few"])
    return report.figures(
        {
            f"CPU for a call with {_STORED:,} keys stored, against {_IN_USE:,}": ratio,
            **{name: f"{median(waits[name]) * 1e3:.0f} ms" for name in pages},
        }
    )


def _time_page(fleet: Fleet, path: str) -> float:
    began = time.perf_counter()
    if not fleet.admin_request(path)["items"]:
        raise SystemExit(f"{path} found nothing.")
    return time.perf_counter() - began


async def _fill(database_url: str, total: int) -> None:
    """Copies the newest key until there are `total`, in SQL because the API would take long."""
    unique = {
        "id": "'key_' || left(md5(n::text), 20)",
        "name": "'service ' || right(md5(n::text), 8)",
        "last4": "left(md5(n::text), 4)",
    }
    connection = await asyncpg.connect(database_url)
    try:
        sample = await connection.fetchrow("SELECT * FROM keys LIMIT 1")
        columns = [column for column in dict(sample) if column != "number"]
        await connection.execute(
            f"""
            WITH copies AS (
                INSERT INTO keys ({", ".join(columns)})
                SELECT {", ".join(unique.get(column, column) for column in columns)}
                FROM (SELECT * FROM keys ORDER BY number DESC LIMIT 1) newest,
                    generate_series((SELECT count(*) + 1 FROM keys), {total}) n
                RETURNING id
            )
            INSERT INTO key_secrets (digest, key_id, hashed_with, created_at)
            SELECT sha256(id::bytea), id, (SELECT min(hashed_with) FROM key_secrets), now()
            FROM copies
            """
        )
    finally:
        await connection.close()
