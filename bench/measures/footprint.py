"""An idle gateway's memory and time to start, and its growth over a million mixed requests."""

import random
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from statistics import median

from bench import report
from bench.client import Connection
from bench.fleet import Fleet, new_secret
from bench.load import Load
from bench.machine import Server
from bench.rig import Rig
from bench.workloads import CALL, STREAMED_CALL

_WARM_UP, _REQUESTS, _TIME_LIMIT = 250_000, 1_000_000, 1200


def measure(rig: Rig) -> str:
    with rig.fleet() as fleet:
        waits, sizes = zip(*(_start(rig, fleet) for _ in range(rig.rounds)), strict=True)
        growth = _growth(rig, fleet)
    return report.figures(
        {
            "Idle gateway: resident memory": f"{median(sizes) / 2**20:.0f} MB",
            "From its start to ready": f"{median(waits):.2f} s",
            f"Growth over {_REQUESTS:,} mixed requests": f"{growth / 2**20:.1f} MB",
        }
    )


def _start(rig: Rig, fleet: Fleet) -> tuple[float, int]:
    began = time.perf_counter()
    with fleet.gateway(rig.upstream.port) as gateway:
        return time.perf_counter() - began, gateway.resident_bytes


def _growth(rig: Rig, fleet: Fleet) -> int:
    secrets, deadline = fleet.add_users_with_keys(), time.monotonic() + _TIME_LIMIT
    with fleet.gateway(rig.upstream.port) as gateway:
        load = Load(gateway, CALL, secrets)
        _send_mixed(load, _WARM_UP, deadline)
        before = gateway.resident_bytes
        _send_mixed(load, _REQUESTS, deadline)
        return gateway.resident_bytes - before


def _send_mixed(load: Load, total: int, deadline: float) -> None:
    """Sends `total` requests, of which a tenth are refused, beside clients that hang up."""
    sent = 0
    with ThreadPoolExecutor(1) as pool:
        while sent < total:
            if time.monotonic() > deadline:
                raise SystemExit(f"The mixed requests took more than {_TIME_LIMIT} s.")
            run = pool.submit(load.run, 2)
            while not run.done():
                _hang_up(load.server, load.secrets)
                time.sleep(0.02)
            pairs = run.result().calls // 18
            _send_refused(load.server, load.secrets, pairs)
            sent += run.result().calls + 2 * pairs


def _send_refused(gateway: Server, secrets: Sequence[str], pairs: int) -> None:
    """Sends pairs of requests: one with an unknown key, and one for an unlisted path."""
    with Connection(gateway.port) as connection:
        for _ in range(pairs):
            unlisted = CALL.request(random.choice(secrets), f"/{random.getrandbits(32):x}")
            for request, status in ((CALL.request(new_secret()), 401), (unlisted, 404)):
                if (response := connection.exchange(request)).status != status:
                    raise SystemExit(f"A request got {response.status}, not {status}.")


def _hang_up(gateway: Server, secrets: Sequence[str]) -> None:
    """Disconnects within a request's body, before the response, and within the response."""
    request = CALL.request(random.choice(secrets))
    for data in (request[:-10], request):
        with Connection(gateway.port) as connection:
            connection.send(data)
    with Connection(gateway.port) as connection:
        connection.send(STREAMED_CALL.request(random.choice(secrets)))
        connection.receive()
