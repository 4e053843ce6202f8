"""A colleague's machine, and the OAuth endpoints that it calls."""

import asyncio
import json
import os
import re
from subprocess import DEVNULL, PIPE

from tests.support.processes import KEYTURN

DEVICE_GRANT = "urn:ietf:params:oauth:grant-type:device_code"


async def oauth(stack, endpoint, **form):
    return await stack.fetch("POST", f"{stack.admin_url}/oauth/{endpoint}", data=form)


async def new_codes(stack):
    return (await oauth(stack, "device", client_id="test", machine="laptop")).json


async def redeem(stack, codes):
    form = {"grant_type": DEVICE_GRANT, "device_code": codes["device_code"]}
    return (await oauth(stack, "token", **form)).json


async def renew(stack, tokens):
    form = {"grant_type": "refresh_token", "refresh_token": tokens["refresh_token"]}
    return (await oauth(stack, "token", **form)).json


async def decide(person, user_code, decision="approve", **form):
    return await person.send("POST", "/device", user_code=user_code, decision=decision, **form)


async def new_login(stack, person, **form):
    codes = await new_codes(stack)
    assert (await decide(person, codes["user_code"], **form)).status == 303
    return await redeem(stack, codes)


class Terminal:
    """It has a home folder of its own, and inherits nothing but the path."""

    def __init__(self, home):
        home.mkdir()
        self.home, self.login_file = home, home / ".config/keyturn/login.json"
        self.variables = {"HOME": str(home), "PATH": f"{KEYTURN.parent}:{os.environ['PATH']}"}
        if "PYTHONPATH" in os.environ:
            self.variables["PYTHONPATH"] = os.environ["PYTHONPATH"]

    async def start(self, *command, **variables):
        streams = {"stdin": DEVNULL, "stdout": PIPE, "stderr": PIPE}
        return await asyncio.create_subprocess_exec(
            *command, cwd=self.home, env=self.variables | variables, **streams
        )

    async def run(self, *command, **variables):
        """Returns the exit status, standard output and standard error."""
        process = await self.start(*command, **variables)
        try:
            output, errors = await asyncio.wait_for(process.communicate(), 100)
        finally:
            if process.returncode is None:
                process.terminate()
        return process.returncode, output.decode(), errors.decode()

    async def log_in(self, url, person, decision="approve"):
        process = await self.start("keyturn", "login", url)
        shown = await process.stdout.readline() + await process.stdout.readline()
        assert shown, await process.stderr.read()
        await decide(person, re.search(r"user_code=(\S+)", shown.decode())[1], decision)
        _, errors = await process.communicate()
        return process.returncode, errors.decode()

    def age_the_login(self, seconds):
        """As if so much time had passed on this machine."""
        login = json.loads(self.login_file.read_text())
        self.login_file.write_text(
            json.dumps(login | {"expires_at": login["expires_at"] - seconds})
        )
