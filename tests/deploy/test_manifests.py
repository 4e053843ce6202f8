"""What can be checked with no container engine: schemas, and settings through the real loader."""

import asyncio
import json
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import kubernetes_validate
import pytest
import yaml
from aiohttp import web
from yarl import URL

from gateway.config.loading import load_settings
from tests.support.processes import KEYTURN, ROOT, system_program
from tests.support.servers import free_port
from tests.support.stack import MASTER_SECRET

DEPLOY = ROOT / "deploy"
DOCKERFILE = (DEPLOY / "Dockerfile").read_text().replace("\\\n", "")
IMAGE_VARIABLES = dict(re.findall(r"(KEYTURN_\w+)=(\S+)", DOCKERFILE))
KUSTOMIZATION = yaml.safe_load((DEPLOY / "kubernetes/kustomization.yaml").read_text())
RESOURCES = [
    resource
    for name in KUSTOMIZATION["resources"]
    for resource in yaml.safe_load_all((DEPLOY / "kubernetes" / name).read_text())
]
PODS = {
    resource["metadata"]["name"]: resource["spec"]["template"]["spec"]
    for resource in RESOURCES
    if resource["kind"] == "Deployment"
}


def assert_loads_as_a_fleet(variables):
    variables = {name: str(value) for name, value in {**IMAGE_VARIABLES, **variables}.items()}
    file = variables.get("KEYTURN_CONFIG")
    settings, warnings = load_settings(file and Path(file), variables)
    assert not warnings
    assert all((settings.database_url, settings.redis_url, settings.secret, settings.upstreams))


def test_the_image_is_built_from_files_that_exist_and_is_not_root():
    sources = [
        line.split()[1:-1] for line in re.findall(r"^COPY (?:[^-].*)", DOCKERFILE, re.MULTILINE)
    ]
    let_in = re.findall(r"^!(.+)", (ROOT / ".dockerignore").read_text(), re.MULTILINE)
    assert sorted(name for source in sources for name in source) == sorted(let_in)
    assert all((ROOT / name).exists() for name in let_in)
    assert int(re.findall(r"^USER (\d+)", DOCKERFILE, re.MULTILINE)[-1]) > 0
    for words in re.findall(r"(?:CMD|ENTRYPOINT) (\[.*)", DOCKERFILE):
        assert json.loads(words)


async def test_the_images_health_check_follows_readiness_and_ignores_a_proxy(stack, upstream):
    async def check(url):
        command = re.search(r"HEALTHCHECK .*CMD (\[.*)", DOCKERFILE)[1]
        _, *words = json.loads(command.replace("8702", str(URL(url).port)))
        proxied = {"http_proxy": f"http://127.0.0.1:{free_port()}"}
        process = await asyncio.create_subprocess_exec(sys.executable, *words, env=proxied)
        return await process.wait()

    async def unready(request):
        return web.Response(status=503)

    assert await check(stack.ops_url) == 0
    upstream.handler = unready
    assert (await check(upstream.url), upstream.last.target) == (1, "/readyz")


def test_compose_fits_its_schema_and_mounts_files_that_exist():
    file = DEPLOY / "compose/compose.yaml"
    check = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec"]
    done = subprocess.run([*check, file], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout
    for service in yaml.safe_load(file.read_text())["services"].values():
        for source in (volume.split(":")[0] for volume in service.get("volumes", ())):
            assert not source.startswith(".") or (file.parent / source).exists()
        for name, value in service.get("environment", {}).items():
            assert not re.search("SECRET|PASSWORD", name) or re.fullmatch(r"\$\{\w+:\?.*\}", value)


def test_composes_settings_load_with_secrets_that_are_made_once(tmp_path):
    make_env = [shutil.copy(DEPLOY / "compose/make-env", tmp_path), "http://upstream.test"]
    subprocess.run(make_env, check=True)
    text = (tmp_path / ".env").read_text()
    assert subprocess.run(make_env, capture_output=True, check=False).returncode != 0
    assert (tmp_path / ".env").read_text() == text
    generated = dict(line.split("=") for line in text.splitlines())
    assert len(set(generated.values())) == 5
    compose = (DEPLOY / "compose/compose.yaml").read_text()
    services = yaml.safe_load(
        re.sub(r"\$\{(\w+):\?.*?\}", lambda match: generated[match[1]], compose)
    )
    for name in ("gateway", "admin"):
        service = services["services"][name]
        source, target, _ = service["volumes"][0].split(":")
        file = Path(service["environment"]["KEYTURN_CONFIG"]).relative_to(target)
        mounted = {"KEYTURN_CONFIG": DEPLOY / "compose" / source / file}
        assert_loads_as_a_fleet(service["environment"] | mounted)


@pytest.mark.parametrize("name", ["compose/config/keyturn.yaml", "kubernetes/config.yaml"])
def test_a_configs_optional_lines_load_with_the_secrets_that_it_names(name, tmp_path):
    text = (DEPLOY / name).read_text()
    (file := tmp_path / "config.yaml").write_text(re.sub(r"(?m)^( *)#: ", r"\1", text))
    variables = dict.fromkeys(re.findall(r"Put (KEYTURN_\w+)", text), "a-secret")
    variables |= dict(re.findall(r"(KEYTURN_\w+)=(.*)", text))
    variables["KEYTURN_UPSTREAMS__DEFAULT__URL"] = "http://upstream.test"
    settings, warnings = load_settings(file, variables)
    assert not warnings
    assert settings.upstreams["paid"].credential
    assert all((settings.prices, settings.webhooks, settings.oidc, settings.tracing))


@pytest.mark.parametrize("resource", RESOURCES, ids=lambda resource: resource["kind"])
def test_a_kubernetes_resource_fits_its_schema(resource):
    assert kubernetes_validate.validate(resource, "1.32", strict=True) == "1.32"


@pytest.mark.parametrize("pod", PODS)
def test_a_pods_settings_load(pod, tmp_path):
    (container,) = (
        container for container in PODS[pod]["containers"] if container["image"] == "keyturn"
    )
    mounted = {
        "/etc/keyturn/config.yaml": (DEPLOY / "kubernetes/config.yaml").read_text(),
        "/run/keyturn/secret": MASTER_SECRET,
        "/run/keyturn/database-url": "postgresql://db.test/keyturn",
        "/run/keyturn/redis-url": "redis://cache.test",
    }
    variables = {variable["name"]: tmp_path / variable["name"] for variable in container["env"]}
    for variable in container["env"]:
        variables[variable["name"]].write_text(mounted[variable["value"]])
    assert_loads_as_a_fleet(variables)


def test_vllm_is_on_loopback_and_the_pod_outlasts_the_drain():
    config = yaml.safe_load((DEPLOY / "kubernetes/config.yaml").read_text())
    words = PODS["model"]["containers"][0]["args"]
    flags = dict(zip(words[::2], words[1::2], strict=True))
    assert flags["--host"] == "127.0.0.1"
    assert config["upstreams"]["default"]["url"] == f"http://127.0.0.1:{flags['--port']}"
    drain = sum(int(config[name].removesuffix("s")) for name in ("drain_delay", "drain_timeout"))
    assert PODS["model"]["terminationGracePeriodSeconds"] > drain


@pytest.mark.slow
async def test_the_systemd_unit_is_sound_and_its_command_starts(spawn, tmp_path):
    text = (DEPLOY / "systemd/keyturn.service").read_text()
    text = text.replace("/opt/keyturn/bin/keyturn", str(KEYTURN))
    text = text.replace("/etc/keyturn/config.yaml", str(ROOT / "config.example.yaml"))
    text = text.replace("/var/lib/keyturn", str(tmp_path / "state"))
    (unit := tmp_path / "keyturn.service").write_text(text)
    verify = [system_program("systemd-analyze"), "verify", unit]
    done = subprocess.run(verify, capture_output=True, text=True, check=False)
    assert (done.returncode, "keyturn.service" in done.stderr) == (0, False), done.stderr
    _, *words = shlex.split(re.search("ExecStart=(.*)", text)[1])
    await spawn(*words).ready()
    assert (tmp_path / "state/first-credentials.txt").exists()
