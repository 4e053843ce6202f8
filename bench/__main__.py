"""`make bench`."""

import argparse
import os
import resource
import shutil
import sys
from contextlib import ExitStack
from pathlib import Path

from bench import peers
from bench.machine import LOAD_CORE, PROXY_CORE
from bench.measures import budgets, choice, fairness, footprint, prompts, requests, scale, streams
from bench.rig import Rig
from tests.releases.catalogue import unpack
from tests.support.servers import Postgres, Valkey, postgres_programs, scratch_folder

_MEASURES = {
    it.__name__.rpartition(".")[2]: it.measure
    for it in (requests, choice, fairness, budgets, streams, prompts, scale, footprint)
}


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser("python -m bench")
    parser.add_argument("--only", nargs="+", choices=_MEASURES, default=list(_MEASURES))
    parser.add_argument("--rounds", type=int, choices=range(1, 51), default=5, metavar="1..50")
    parser.add_argument("--seconds", type=int, choices=range(1, 31), default=3, metavar="1..30")
    parser.add_argument("--litellm", type=Path, help="its command, in an environment of its own")
    parser.add_argument("--against", metavar="COMMIT", help="a Keyturn to measure as a peer")
    parser.add_argument("--out", type=Path, default=Path("bench-results"))
    return parser.parse_args()


def main() -> None:
    given = _arguments()
    if PROXY_CORE == LOAD_CORE:
        sys.exit("The benchmark needs two cores.")
    os.sched_setaffinity(0, {LOAD_CORE})  # and so all that is started from here
    _, most_files = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (most_files, most_files))
    given.out.mkdir(parents=True, exist_ok=True)
    with ExitStack() as stack, (given.out / "report.md").open("w") as report:
        folder, sql_folder = (stack.enter_context(scratch_folder()) for _ in range(2))
        earlier = stack.enter_context(scratch_folder()) if given.against else None
        if earlier:
            unpack(given.against, earlier)
        rig = Rig(
            folder,
            stack.enter_context(Postgres(sql_folder, stack.enter_context(postgres_programs()))),
            stack.enter_context(Valkey(folder)),
            stack.enter_context(peers.plain_upstream(folder)).port,
            given.rounds,
            given.seconds,
            given.litellm and given.litellm.absolute(),
            earlier,
        )
        for name in given.only:
            section = f"## {name.title()}\n\n{_MEASURES[name](rig)}\n\n"
            for file in (sys.stdout, report):
                file.write(section)
                file.flush()
        for chart in folder.glob("*.svg"):
            shutil.copy(chart, given.out)


if __name__ == "__main__":
    main()
