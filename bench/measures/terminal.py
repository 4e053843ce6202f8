"""How long `keyturn token` takes, which agents run again and again."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path
from statistics import median

from admin_api.cli.terminal.saved_login import Login
from bench import report
from bench.rig import Rig

_RUNS_IN_A_ROUND = 5


def measure(rig: Rig) -> str:
    login = Login("", "", "", access_token="a token", expires_at=time.time() + 3600)
    (folder := rig.folder / "keyturn").mkdir()
    (folder / "login.json").write_text(json.dumps(login._asdict()))
    command = [str(Path(sys.executable).with_name("keyturn")), "token"]
    variables = {**os.environ, "XDG_CONFIG_HOME": str(rig.folder)}

    def milliseconds() -> float:
        began = time.perf_counter()
        if subprocess.check_output(command, env=variables, text=True) != "a token\n":
            raise SystemExit("`keyturn token` did not print the token.")
        return (time.perf_counter() - began) * 1e3

    times = [milliseconds() for _ in range(rig.rounds * _RUNS_IN_A_ROUND)]
    return report.figures({"`keyturn token`, with a live token": f"{median(times):,.0f} ms"})
