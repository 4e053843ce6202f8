"""What every measure is given."""

import asyncio
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from bench.fleet import Fleet, new_fleet

T = TypeVar("T")


@dataclass
class Rig:
    folder: Path
    postgres: Any
    valkey: Any
    upstream: int  # the port of one that gives plain answers
    rounds: int
    seconds: int  # of each run
    litellm: Path | None
    earlier: Path | None  # the code of another commit

    def fleet(self) -> AbstractContextManager[Fleet]:
        database = asyncio.run(self.postgres.new_database())
        return new_fleet(self.folder, self.postgres.url(database), self.valkey.url)

    def interleave(self, runs: Mapping[str, Callable[[], T]]) -> dict[str, list[T]]:
        """In turn, so that a noisy minute falls on all of them."""
        rounds = [{name: run() for name, run in runs.items()} for _ in range(self.rounds)]
        return {name: [it[name] for it in rounds] for name in runs}
