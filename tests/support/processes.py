"""The `keyturn` command as a process of its own, and the system programs that some tests need."""

import asyncio
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from tests.support.servers import free_port
from tests.support.stack import Stack
from tests.support.waiting import eventually

KEYTURN = Path(sys.executable).with_name("keyturn")
ROOT = Path(__file__).parents[2]


def system_program(*names):
    path = os.environ["PATH"] + ":/usr/sbin"
    found = next(filter(None, (shutil.which(name, path=path) for name in names)), None)
    return found or pytest.skip(f"{names[0]} is not installed")


def environment(variables=None):
    clean = {name: value for name, value in os.environ.items() if not name.startswith("KEYTURN_")}
    return {
        **clean,
        "KEYTURN_DRAIN_DELAY": "0",
        **{name: str(value) for name, value in (variables or {}).items()},
    }


async def run_keyturn(folder, *words, env=None, input=None):
    command = [KEYTURN, *map(str, words)]
    options = {"capture_output": True, "text": True, "timeout": 60, "input": input or ""}
    return await asyncio.to_thread(
        subprocess.run, command, cwd=folder, env=environment(env), **options
    )


class Process(Stack):
    """`keyturn up`, `gateway` or `admin` on ports of its own."""

    def __init__(self, session, folder, role, *words, env=None, program=KEYTURN):
        ports = {"--ops-listen": free_port()}
        for flag, roles in (("--listen", "up gateway"), ("--admin-listen", "up admin")):
            if role in roles.split():
                ports[flag] = free_port()
        flags = ("--listen", "--admin-listen", "--ops-listen")
        super().__init__(session, *(f"http://127.0.0.1:{ports.get(flag)}" for flag in flags))
        self.command = [program, role, *words]
        self.command += [f"{flag}=127.0.0.1:{port}" for flag, port in ports.items()]
        self.folder, self.env = folder, env
        self.process = self._log = None

    def launch(self, **streams):
        self._log = self.folder / f"output-{os.urandom(4).hex()}"
        with self._log.open("w") as log:
            streams = {"stdin": subprocess.DEVNULL, "stdout": log, "stderr": log, **streams}
            command = [str(word) for word in self.command]
            self.process = subprocess.Popen(
                command, cwd=self.folder, env=environment(self.env), **streams
            )
        return self

    async def ready(self):
        async def is_ready():
            assert self.process.poll() is None, self.output
            return await self.is_ready()

        await eventually(is_ready, timeout=60)
        return self

    @property
    def output(self):
        return self._log.read_text()

    @property
    def resident_bytes(self):
        return psutil.Process(self.process.pid).memory_info().rss

    async def stop(self, number=signal.SIGTERM):
        self.process.send_signal(number)
        return await asyncio.to_thread(self.process.wait, 60)

    def kill(self):
        if self.process and self.process.poll() is None:
            for process in [self.process, *psutil.Process(self.process.pid).children(True)]:
                process.kill()
            self.process.wait()
