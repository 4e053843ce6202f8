import asyncio
import os
import re
import subprocess
import sys

import pytest

from tests.support.processes import KEYTURN, ROOT, environment, system_program
from tests.support.stack import ADMIN_KEY, PASSWORD

EXAMPLES = re.findall(r"```(\w+)\n(.*?)```", (ROOT / "docs/compat.md").read_text(), re.DOTALL)


@pytest.mark.parametrize("number", range(4))
@pytest.mark.slow
async def test_each_example_in_the_manual_prints_a_key_that_works(stack, number):
    system_program("curl")
    await stack.new_user("dev", password=PASSWORD)
    language, code = EXAMPLES[number]
    variables = {"PASSWORD": PASSWORD, "PATH": f"{KEYTURN.parent}:{os.environ['PATH']}"}
    variables |= dict.fromkeys(("ADMIN", "KEYTURN_ADMIN_URL"), stack.admin_url)
    variables |= dict.fromkeys(("ADMIN_KEY", "KEYTURN_ADMIN_KEY"), ADMIN_KEY)
    command = [sys.executable if language == "python" else "sh", "-c", code]
    output = await asyncio.to_thread(
        subprocess.check_output, command, env=environment(variables), text=True
    )
    assert await stack.verdict(re.findall(r"(?:gw|ak)_\w{36,}", output)[-1]) == 200
