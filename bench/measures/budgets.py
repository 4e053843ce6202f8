"""CPU for a call under its key's, its owner's and its project's budgets, against no budget."""

from bench import report
from bench.audit import check_usage
from bench.fleet import BUDGET, KEY_LIMITS, Fleet
from bench.load import Load
from bench.rig import Rig
from bench.workloads import CALL


def measure(rig: Rig) -> str:
    with rig.fleet() as fleet, fleet.gateway(rig.upstream.port) as gateway:
        loads = {
            "none": Load(gateway, CALL, fleet.add_keys([{}])),
            "three": Load(gateway, CALL, _add_key_under_three_budgets(fleet)),
        }
        cpu = rig.cpu_per_call(loads)
        check_usage(fleet, loads.values())
    ratio = report.ratio(cpu["three"], cpu["none"])
    return report.figures({"CPU for a call under three budgets, against none": ratio})


def _add_key_under_three_budgets(fleet: Fleet) -> list[str]:
    fleet.admin_request("/users", {"username": "member", "limits": BUDGET})
    fleet.admin_request("/projects", {"name": "team", "members": ["member"], "limits": BUDGET})
    return fleet.add_keys([{"limits": KEY_LIMITS | BUDGET, "owner": "member", "project": "team"}])
