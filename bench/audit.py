"""Checks that Keyturn metered and priced the calls that were measured."""

import math
import time
from collections.abc import Iterable

from bench.fleet import PRICE, Fleet
from bench.load import Load

_PATIENCE_SECONDS = 20  # usage is stored some seconds after its call


def check_usage(fleet: Fleet, loads: Iterable[Load]) -> None:
    """Ends the benchmark unless the fleet's usage is what the upstream reported for `loads`."""
    expected = _expected_usage(list(loads))
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while True:
        recorded = fleet.admin_request("/usage?by=model")["sums"]
        differences = [
            f"{name} is {recorded[name]:,}, not {value:,}"
            for name, value in expected.items()
            if not math.isclose(recorded[name], value, rel_tol=1e-9)
        ]
        if not differences:
            return
        if time.monotonic() > deadline:
            raise SystemExit(f"{fleet.name} recorded the wrong usage: {'; '.join(differences)}.")
        time.sleep(0.25)


def _expected_usage(loads: list[Load]) -> dict[str, float]:
    input_tokens = sum(load.completed * load.workload.usage.input_tokens for load in loads)
    cached_tokens = sum(load.completed * load.workload.usage.cached_tokens for load in loads)
    output_tokens = sum(load.completed * load.workload.usage.output_tokens for load in loads)
    cost_in_millionths = (
        (input_tokens - cached_tokens) * PRICE["input"]
        + cached_tokens * PRICE["cached_input"]
        + output_tokens * PRICE["output"]
    )
    return {
        "requests": sum(load.completed for load in loads),
        "input_tokens": input_tokens,
        "cached_tokens": cached_tokens,
        "output_tokens": output_tokens,
        "cost": cost_in_millionths / 1e6,
        "estimated_requests": 0,
        "unpriced_requests": 0,
        "refusals": 0,
    }
