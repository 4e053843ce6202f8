"""The first minutes of a new user."""

import asyncio
import json
import os
import pty
import re
import signal
import socket
import stat
import subprocess
import sys
import sysconfig
import venv

import pytest

from tests.support.processes import ROOT, run_keyturn, system_program
from tests.support.servers import free_port
from tests.support.waiting import eventually

PORTS = ["--listen", "127.0.0.1:0", "--admin-listen", "127.0.0.1:0", "--ops-listen", "127.0.0.1:0"]


def credential(text, label):
    return re.search(rf"{label} +(\S+)", text)[1]


async def shell(line, **variables):
    system_program("curl")
    done = await asyncio.to_thread(
        subprocess.run,
        line,
        shell=True,
        capture_output=True,
        text=True,
        env={**os.environ, **variables},
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


async def test_the_first_start_prints_credentials_that_work_and_later_ones_keep_the_data(spawn):
    first = await spawn("up", "--demo").ready()
    welcome = first.output
    client, admin = credential(welcome, "Client key"), credential(welcome, "Admin key")
    assert len(credential(welcome, "Console password")) >= 16
    streamed = await shell(re.search(r"curl .*", welcome)[0])
    assert "username=default" in streamed
    assert streamed.endswith("data: [DONE]\n\n")
    assert (await first.admin("GET", "/keys", key=client)).status == 403
    assert (await first.ok("GET", "/settings", key=admin))["month_starts"] == "first"
    assert await first.stop() == 0

    second = await spawn("up", "--demo").ready()
    assert await second.verdict(client) == 200
    assert (await second.ok("GET", "/keys", key=admin))["total"] == 2
    assert await second.stop(signal.SIGINT) == 0
    assert "gw_live_" not in second.output
    assert "Traceback" not in first.output + second.output


async def test_the_requests_on_the_readmes_first_screen_do_what_it_says(spawn):
    server = await spawn("up", "--demo").ready()
    first_screen = "\n".join((ROOT / "README.md").read_text().splitlines()[:45])
    assert "make run" in first_screen
    assert "make test" in first_screen
    examples = re.findall(r"^\$ (curl (?:.*\\\n)*.*)\n(.+)", first_screen, re.MULTILINE)
    assert len(examples) == 2
    for command, shown in examples:
        command = command.replace("http://127.0.0.1:8700", server.url)
        output = " ".join(
            (await shell(command, KEY=credential(server.output, "Client key"))).split()
        )
        for fragment in shown.split("…"):
            assert fragment.strip() in output
    assert await server.metric("keyturn_requests_total", outcome="missing_key") == 1
    assert await server.metric("keyturn_requests_total", outcome="forwarded", code="200") == 1


@pytest.mark.slow
async def test_a_service_writes_credentials_to_a_private_file(spawn, upstream, tmp_path):
    folder = tmp_path / "data"
    folder.mkdir(mode=0o755)
    server = await spawn("up", "--upstream", upstream.url + "/v1", "--data-dir", folder).ready()
    file = folder / "first-credentials.txt"
    assert await server.verdict(credential(file.read_text(), "Client key")) == 200
    assert upstream.last.target == "/v1/chat/completions"
    assert str(file) in server.output
    assert "gw_live_" not in server.output
    assert credential(file.read_text(), "Console password") not in server.output
    assert stat.S_IMODE(folder.stat().st_mode) == 0o700
    assert {stat.S_IMODE(file.stat().st_mode) for file in folder.iterdir()} == {0o600}


@pytest.mark.slow
async def test_a_terminal_gets_the_credentials_and_a_readable_log(spawn, upstream, tmp_path):
    screen, terminal = pty.openpty()
    server = await spawn("up", "--upstream", upstream.url, streams={"stdout": terminal}).ready()
    assert await server.verdict(credential(os.read(screen, 4096).decode(), "Client key")) == 200
    assert b" 200 POST /v1/chat/completions forwarded " in await asyncio.to_thread(
        os.read, screen, 4096
    )
    assert not (tmp_path / "keyturn-data/first-credentials.txt").exists()
    os.close(screen)
    os.close(terminal)


async def test_a_port_in_use_is_one_message_and_spends_no_credentials(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        address = f"127.0.0.1:{taken.getsockname()[1]}"
        done = await run_keyturn(tmp_path, "up", "--demo", *PORTS, "--admin-listen", address)
    assert done.returncode == 1
    assert done.stderr == (
        f"keyturn: Cannot listen on {address}: the port is already in use. "
        "Choose another with --admin-listen.\n"
    )
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("words", "variables", "expected"),
    [
        ([], {}, "Give --upstream URL"),
        (["--upstream", "localhost:11434"], {}, "upstreams.default.url: expected http://"),
        (["--demo", "--config", "absent.yaml"], {}, "absent.yaml: cannot read the file"),
        (["--demo"], {"KEYTURN_SECRET": "short"}, "secret: needs 32 characters"),
        (["--demo", "--data-dir", "/dev/null/data"], {}, "Cannot use the data folder"),
    ],
)
async def test_a_bad_setting_is_a_message_and_not_a_traceback(tmp_path, words, variables, expected):
    done = await run_keyturn(tmp_path, "up", *PORTS, *words, env=variables)
    assert done.returncode == 1
    assert expected in done.stderr
    assert "Traceback" not in done.stderr


@pytest.mark.slow
async def test_data_is_not_opened_under_another_secret_or_by_two_gateways(spawn, tmp_path):
    server = await spawn("up", "--demo").ready()
    assert (
        "Another gateway is using" in (await run_keyturn(tmp_path, "up", "--demo", *PORTS)).stderr
    )
    await server.stop()
    other = await run_keyturn(tmp_path, "up", "--demo", *PORTS, env={"KEYTURN_SECRET": "x" * 32})
    assert (other.returncode, "made under another master secret" in other.stderr) == (1, True)
    (tmp_path / "keyturn-data/secret").unlink()
    assert "not its master secret" in (await run_keyturn(tmp_path, "up", "--demo", *PORTS)).stderr


@pytest.mark.slow
async def test_keys_are_managed_with_no_flags_beside_a_local_server(spawn, tmp_path):
    assert "No Keyturn is running" in (await run_keyturn(tmp_path, "keys", "list")).stderr
    server = await spawn("up", "--demo").ready()
    created = await run_keyturn(tmp_path, "keys", "create", "[red]ci", "--scope", "chat", "--json")
    key = json.loads(created.stdout)
    assert await server.verdict(key) == 200
    listed = (await run_keyturn(tmp_path, "keys", "list")).stdout
    assert re.search(
        rf"{key['id']} +\[red\]ci +active +gw_live_…{key['last4']} +default +chat", listed
    )
    revoked = await run_keyturn(tmp_path, "keys", "revoke", "[red]ci")
    assert (revoked.returncode, revoked.stdout) == (0, f"Revoked {key['id']} ([red]ci).\n")
    assert await server.verdict(key) == "key_revoked"

    remote = {"KEYTURN_ADMIN_URL": server.admin_url, "KEYTURN_DATA_DIR": "elsewhere"}
    remote["KEYTURN_ADMIN_KEY"] = credential(server.output, "Admin key")
    shown = await run_keyturn(tmp_path, "keys", "get", key["id"], env=remote)
    assert re.search(r"status +revoked", shown.stdout)
    missing = await run_keyturn(tmp_path, "keys", "get", "key_none", env=remote)
    assert (missing.returncode, "no such key" in missing.stderr) == (1, True)


@pytest.mark.slow
async def test_check_says_what_answers_and_what_does_not(tmp_path, upstream, valkey):
    good = await run_keyturn(
        tmp_path, "check", "--upstream", upstream.url, env={"KEYTURN_REDIS_URL": valkey.url}
    )
    assert (good.returncode, good.stdout.count("ok  ")) == (0, 4)
    bad = await run_keyturn(tmp_path, "check", "--upstream", f"http://127.0.0.1:{free_port()}")
    assert (bad.returncode, "FAILED  upstream default: cannot connect" in bad.stdout) == (1, True)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.slow
async def test_sigterm_lets_a_stream_finish(spawn, upstream, store_variables):
    server = await spawn("up", "--upstream", upstream.url, env=store_variables).ready()
    stream = await server.hold(await server.new_key())
    stopping = asyncio.create_task(server.stop())

    async def is_unready():
        return not await server.is_ready()

    await eventually(is_unready)
    upstream.release.set()
    assert await stream.read() == b"data: last\n\n"
    assert await stopping == 0


@pytest.mark.slow
async def test_the_wheel_serves_a_request_away_from_the_checkout(spawn, tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    [wheel], home = tmp_path.glob("*.whl"), tmp_path / "venv"
    venv.create(home, symlinks=True)
    install = ["--python", home / "bin/python", "install", "--no-deps", "--no-index", wheel]
    subprocess.run([sys.executable, "-m", "pip", *install], check=True, capture_output=True)
    # Lends the dependencies. Python does not follow the .pth file there that names the checkout.
    [packages] = home.glob("lib/*/site-packages")
    (packages / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    where = "import gateway.backends.redis.limiter as it; print(it.__file__)"
    assert (await shell(f"cd {tmp_path} && venv/bin/python -c '{where}'")).startswith(str(packages))

    server = await spawn("up", "--demo", program=home / "bin/keyturn").ready()
    response = await server.call(credential(server.output, "Client key"))
    assert "valid JWT" in response.json["choices"][0]["message"]["content"]
