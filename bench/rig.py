"""The servers and settings that every measure is given, and the order in which runs take turns."""

import asyncio
import os
import random
import resource
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from bench.fleet import Fleet, new_fleet
from bench.load import Load, Run, combined
from bench.machine import LOAD_CORE, PROXY_CORE, THIS_TREE, Server
from bench.upstream import mock_upstream
from tests.releases.catalogue import unpack
from tests.support.servers import Postgres, postgres_programs, scratch_folder

T = TypeVar("T")

KEYTURN = "Keyturn"


@dataclass
class Rig:
    folder: Path
    postgres: Any
    upstream: Server
    trees: dict[str, Path]  # source code by name: `KEYTURN`, and any commit to compare it with
    rounds: int
    seconds: int  # for which each proxy is loaded in a round
    litellm: Path | None
    gguf: Path | None  # a model for llama.cpp

    def fleet(self, name: str = KEYTURN, /, **variables: str) -> AbstractContextManager[Fleet]:
        database = asyncio.run(self.postgres.new_database())
        variables["KEYTURN_DATABASE_URL"] = self.postgres.url(database)
        return new_fleet(name, self.trees[name], self.folder, variables)

    def interleave(self, runs: Mapping[str, Callable[[], T]]) -> dict[str, list[T]]:
        """Calls each of `runs` once a round."""
        return _take_turns(runs, self.rounds)

    def run_round(self, loads: Mapping[str, Load]) -> dict[str, Run]:
        """Runs each load for `seconds`, in short slices that alternate with the others'."""
        [length] = {load.workload.slice_seconds for load in loads.values()}
        runs = {name: partial(load.run, length) for name, load in loads.items()}
        slices = _take_turns(runs, round(self.seconds / length))
        return {name: combined(slices[name]) for name in loads}

    def cpu_per_call(self, loads: Mapping[str, Load]) -> dict[str, list[float]]:
        """Warms the loads up, and returns each one's CPU seconds per call in every round."""
        for load in loads.values():
            load.warm_up()
        rounds = [self.run_round(loads) for _ in range(self.rounds)]
        return {name: [runs[name].cpu_per_call for runs in rounds] for name in loads}


def _take_turns(runs: Mapping[str, Callable[[], T]], times: int) -> dict[str, list[T]]:
    """Repeats all runs in random order, so that neither noise nor position favours one."""
    results: dict[str, list[T]] = {name: [] for name in runs}
    for _ in range(times):
        for name in random.sample(list(runs), len(runs)):
            results[name].append(runs[name]())
    return results


@contextmanager
def new_rig(
    rounds: int, seconds: int, against: str | None, litellm: Path | None, gguf: Path | None
) -> Iterator[Rig]:
    if PROXY_CORE == LOAD_CORE:
        raise SystemExit("The benchmark needs two cores.")
    os.sched_setaffinity(0, {LOAD_CORE})  # child processes inherit it
    _, file_limit = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (file_limit, file_limit))
    with ExitStack() as stack:
        folder, sql_folder = (stack.enter_context(scratch_folder()) for _ in range(2))
        trees = {KEYTURN: THIS_TREE}
        if against:
            trees[f"{KEYTURN} at {against}"] = tree = stack.enter_context(scratch_folder())
            unpack(against, tree)
        programs = stack.enter_context(postgres_programs())
        postgres = stack.enter_context(Postgres(sql_folder, programs))
        upstream = stack.enter_context(mock_upstream(folder))
        yield Rig(folder, postgres, upstream, trees, rounds, seconds, litellm, gguf)
