"""The benchmark's command line."""

import argparse
import shutil
import sys
from pathlib import Path

from bench.measures import (
    age,
    budgets,
    choice,
    fairness,
    footprint,
    headline,
    history,
    llama,
    prompts,
    requests,
    scale,
    streams,
    terminal,
)
from bench.rig import new_rig

_MODULES = (
    *(headline, requests, choice, fairness, llama, budgets, streams, prompts),
    *(scale, age, history, footprint, terminal),
)
_MEASURES = {module.__name__.rpartition(".")[2]: module.measure for module in _MODULES}


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser("python -m bench")
    parser.add_argument("--only", nargs="+", choices=_MEASURES, default=list(_MEASURES))
    parser.add_argument("--rounds", type=int, choices=range(1, 51), default=5, metavar="1..50")
    parser.add_argument("--seconds", type=int, choices=range(1, 31), default=3, metavar="1..30")
    parser.add_argument("--litellm", type=Path, help="its command, in an environment of its own")
    parser.add_argument("--gguf", type=Path, help="a model, for the measure on llama.cpp")
    parser.add_argument("--against", metavar="COMMIT", help="a Keyturn to measure as a peer")
    parser.add_argument("--out", type=Path, default=Path("bench-results"))
    return parser.parse_args()


def main() -> None:
    arguments = _arguments()
    litellm, gguf = (path and path.absolute() for path in (arguments.litellm, arguments.gguf))
    arguments.out.mkdir(parents=True, exist_ok=True)
    with (
        new_rig(arguments.rounds, arguments.seconds, arguments.against, litellm, gguf) as rig,
        (arguments.out / "report.md").open("w") as report,
    ):
        for name in arguments.only:
            section = f"## {name.title()}\n\n{_MEASURES[name](rig)}\n\n"
            for file in (sys.stdout, report):
                file.write(section)
                file.flush()
            for chart in rig.folder.glob("*.svg"):
                shutil.copy(chart, arguments.out)


if __name__ == "__main__":
    main()
