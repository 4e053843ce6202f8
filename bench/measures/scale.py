"""What a million stored keys cost the gateway and the admin app."""

import time
from contextlib import ExitStack
from functools import partial
from statistics import median

from bench import calls, report
from bench.fleet import Fleet
from bench.load import Load
from bench.rig import Rig

_IN_USE, _STORED = 1000, 1_000_000


def measure(rig: Rig) -> str:
    with ExitStack() as stack:
        loads = {}
        for name in ("few", "many"):
            fleet = stack.enter_context(rig.fleet())
            secrets = fleet.add_keys(_IN_USE)
            if name == "many":
                fleet.fill_to(_STORED)
            gateway = stack.enter_context(fleet.gateway(rig.upstream))
            loads[name] = Load(gateway, [calls.request(it) for it in secrets])
            loads[name].warm_up()
        runs = rig.interleave({name: partial(it.run, rig.seconds) for name, it in loads.items()})
        pages = {
            "First page of the key list": "/keys",
            "A search that finds one key": f"/keys?q={secrets[0][-8:]}",
            "A search that finds nearly all": "/keys?q=service",
        }
        waits = rig.interleave({name: partial(_wait, fleet, it) for name, it in pages.items()})
    cpu = {name: [run.cpu_each for run in some] for name, some in runs.items()}
    return report.figures(
        {
            f"Warm CPU at {_STORED:,} keys, against {_IN_USE:,}": report.ratio(
                cpu["many"], cpu["few"]
            ),
            **{name: f"{median(some) * 1e3:.0f} ms" for name, some in waits.items()},
        }
    )


def _wait(fleet: Fleet, path: str) -> float:
    began = time.perf_counter()
    if not fleet.ask(path)["items"]:
        raise SystemExit(f"{path} found nothing.")
    return time.perf_counter() - began
