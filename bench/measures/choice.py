"""CPU for a call that is chosen by model among three upstreams, against the same with one."""

from contextlib import ExitStack
from functools import partial

from bench import calls, peers, report
from bench.fleet import CONTENT_RULES
from bench.load import Load
from bench.rig import Rig


def measure(rig: Rig) -> str:
    with ExitStack() as stack:
        fleet = stack.enter_context(rig.fleet())
        ports = {
            name: stack.enter_context(peers.model_server(rig.folder, name)).port
            for name in ("default", "qwen-7b", "other")
        }
        upstreams = {
            name: {"url": f"http://127.0.0.1:{port}", "models": "auto"}
            for name, port in ports.items()
        }
        gateways = {
            "one": stack.enter_context(fleet.gateway(ports["qwen-7b"])),
            "three": stack.enter_context(fleet.gateway_with(**upstreams)),
        }
        requests = {
            "plain call": calls.request(fleet.add_keys(1)[0]),
            "SDK call": calls.sdk_request(*fleet.add_keys(1, **CONTENT_RULES)),
        }
        loads = {
            f"{kind}, {count}": Load(gateway, [request])
            for kind, request in requests.items()
            for count, gateway in gateways.items()
        }
        for load in loads.values():
            load.warm_up()
        runs = rig.interleave({name: partial(it.run, rig.seconds) for name, it in loads.items()})
    cpu = {name: [run.cpu_each for run in some] for name, some in runs.items()}
    return report.figures(
        {
            f"CPU for the {kind} among three upstreams, against one": report.ratio(
                cpu[f"{kind}, three"], cpu[f"{kind}, one"]
            )
            for kind in requests
        }
    )
