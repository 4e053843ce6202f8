"""An idle gateway, and its growth over a million mixed requests."""

import threading
import time
from statistics import median

from bench import calls, report
from bench.fleet import Fleet, new_secret
from bench.load import Load, connect
from bench.rig import Rig

_WARM_UP, _REQUESTS, _MOST_SECONDS = 250_000, 1_000_000, 1200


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
    with fleet.gateway(rig.upstream) as gateway:
        return time.perf_counter() - began, gateway.resident_bytes


def _growth(rig: Rig, fleet: Fleet) -> int:
    secrets, finished = fleet.add_keys(100), threading.Event()
    valid = [calls.request(it) for it in secrets]
    unlisted = [calls.request(it, path=f"/{it[-6:]}") for it in secrets]
    slow = calls.request(secrets[0], path=f"{calls.PATH}?slowly=1")
    with fleet.gateway(rig.upstream) as gateway:
        load = Load(gateway, [], connections=128, expected=(200, 401, 404))
        deadline = time.monotonic() + _MOST_SECONDS

        def send_until(total: int) -> int:
            while load.sent < total:
                if time.monotonic() > deadline:
                    raise SystemExit(f"Only {load.sent:,} requests in {_MOST_SECONDS} s.")
                load.requests = [
                    calls.request(new_secret())
                    if n % 20 == 0
                    else (valid, unlisted)[n % 20 == 1][n % 100]
                    for n in range(100_000)
                ]
                load.run(10)
            return gateway.resident_bytes

        def hang_up() -> None:
            """In the body, before the answer, and in the middle of it."""
            while not finished.wait(0.02):
                for request in (valid[0][:-10], valid[0], slow):
                    with connect(gateway.port) as connection:
                        connection.sendall(request)
                        if request is slow:
                            connection.recv(1)

        (hanging_up := threading.Thread(target=hang_up)).start()
        try:
            before = send_until(_WARM_UP)
            return send_until(load.sent + _REQUESTS) - before
        finally:
            finished.set()
            hanging_up.join()
