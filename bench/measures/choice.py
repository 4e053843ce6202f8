"""CPU for a call that is routed by model among three upstreams, against the same with one."""

from contextlib import ExitStack

from bench import report
from bench.audit import check_usage
from bench.load import Load
from bench.rig import Rig
from bench.upstream import mock_upstream
from bench.workloads import CALL


def measure(rig: Rig) -> str:
    with ExitStack() as stack:
        fleet = stack.enter_context(rig.fleet())
        secrets = fleet.add_users_with_keys()
        ports = {
            name: stack.enter_context(mock_upstream(rig.folder, model=f"{name}-model")).port
            for name in ("default", "other")
        }
        upstreams = {
            name: {"url": f"http://127.0.0.1:{port}", "models": "auto"}
            for name, port in {**ports, "chosen": rig.upstream.port}.items()
        }
        gateways = {
            "one": stack.enter_context(fleet.gateway(rig.upstream.port)),
            "three": stack.enter_context(fleet.gateway_with(**upstreams)),
        }
        loads = {name: Load(gateway, CALL, secrets) for name, gateway in gateways.items()}
        cpu = rig.cpu_per_call(loads)
        check_usage(fleet, loads.values())
    ratio = report.ratio(cpu["three"], cpu["one"])
    return report.figures({"CPU for a call among three upstreams, against one": ratio})
