"""CPU for a call under its key's, its owner's and its project's budgets."""

import json
from functools import partial

from bench import calls, report
from bench.fleet import CONTENT_RULES, RULES, Fleet
from bench.load import Load
from bench.rig import Rig

PRICES = {"qwen-*": {"input": 0.15, "output": 0.6}}
_BUDGET = {"cost_per_month": 10**6}


def budgeted_key(fleet: Fleet) -> str:
    fleet.ask("/users", {"username": "member", "limits": _BUDGET})
    fleet.ask("/projects", {"name": "team", "members": ["member"], "limits": _BUDGET})
    rules = {**CONTENT_RULES, "limits": {**RULES["limits"], **_BUDGET}}
    return fleet.add_keys(1, **rules, owner="member", project="team")[0]


def measure(rig: Rig) -> str:
    with rig.fleet() as fleet:
        fleet.variables["KEYTURN_PRICES"] = json.dumps(PRICES)
        secrets = {"tokens": fleet.add_keys(1, **CONTENT_RULES)[0], "money": budgeted_key(fleet)}
        with fleet.gateway(rig.upstream) as gateway:
            loads = {name: Load(gateway, [calls.sdk_request(it)]) for name, it in secrets.items()}
            for load in loads.values():
                load.warm_up()
            runs = rig.interleave(
                {name: partial(it.run, rig.seconds) for name, it in loads.items()}
            )
    ratio = report.ratio(*([it.cpu_each for it in runs[name]] for name in ("money", "tokens")))
    return report.figures({"CPU for the SDK call under three budgets, against token rules": ratio})
