"""Several upstreams, from the command line."""

import asyncio
import json
import re

import pytest
import yaml

from admin_api.cli.maintenance.upstream_checks import upstream_checks
from gateway.config.loading import load_settings
from gateway.config.schema import Settings
from gateway.domain.errors import SetupError
from tests.support.choosing import alias, listed, request_for
from tests.support.processes import run_keyturn
from tests.support.servers import free_port
from tests.support.waiting import eventually


@pytest.mark.slow
async def test_repeating_the_flag_needs_no_config(spawn, store_variables, model_server, tmp_path):
    servers = [await model_server("a", "both"), await model_server("b", "both")]
    flags = [word for server in servers for word in ("--upstream", server.url + "/v1")]
    up = await spawn("up", *flags, env={**store_variables, "KEYTURN_LOG__FORMAT": "json"}).ready()
    keys = [await up.new_key() for _ in "12"]
    assert await listed(up, keys[0]) == ["a", "both", "b"]
    for key, model in ((keys[0], "b"), (keys[0], "both"), (keys[1], "both"), (keys[0], None)):
        assert await up.verdict(key, json=request_for(model)) == 200
    assert [[body["model"] for body in server.bodies] for server in servers] == [
        ["both", None],
        ["b", "both"],
    ]
    assert {request.claims["aud"] for server in servers for request in server.received} == {
        "default"
    }
    await eventually(lambda: f'"upstream":"upstream-2","server":"{servers[1].url}"' in up.output)

    async def status(*flags):
        variables = {"KEYTURN_DATA_DIR": store_variables["KEYTURN_DATA_DIR"]}
        return (await run_keyturn(tmp_path, "status", *flags, env=variables)).stdout

    async def is_shown():
        return re.search(rf"upstream-2 +{servers[1].url} +yes +0 +0 +b, both", await status())

    await eventually(is_shown)
    assert json.loads(await status("--json"))["total"] == 2


async def test_check_tries_every_server_and_names_aliases_that_lead_nowhere(model_server, tmp_path):
    server, gone = await model_server("a"), f"http://127.0.0.1:{free_port()}"
    config = {
        "upstreams": {"default": {"url": [server.url, gone], "models": "auto"}},
        "aliases": {"good": alias("default:a"), "lost": alias("default:typo")},
    }
    (tmp_path / "config.yaml").write_text(yaml.dump(config))
    done = await run_keyturn(tmp_path, "check", "--config", "config.yaml")
    assert done.returncode == 1
    for line in (f"{server.url} lists 1 model", f", at {gone}", "leads to a on default"):
        assert line in done.stdout
    assert re.search("alias lost.* it leads nowhere: default does not list typo", done.stdout)


async def test_check_names_the_served_models_that_have_no_price(model_server):
    local, account = await model_server("a", "b:latest"), await model_server("gpt-5", "gpt-next")
    settings = {
        "upstreams": {
            "default": {"url": local.url},
            "paid": {"url": account.url, "provider": "openai", "models": ["gpt-*"]},
        },
        "aliases": {"smart": alias("default:hidden"), "same": alias("default:a:latest")},
        "prices": {"B": {"per_call": 0}},
    }

    async def finding():
        checks = dict(upstream_checks(Settings(**settings)))
        results = await asyncio.gather(*checks.values(), return_exceptions=True)
        return dict(zip(checks, results, strict=True))["prices"]

    assert (await finding()).endswith(": a on default, hidden on default, gpt-next on paid")
    for upstream in settings["upstreams"].values():
        upstream["fallback_price"] = {"input": 1, "output": 2}
    assert (await finding()).startswith("each of the 5 models")
    settings |= {"aliases": {}, "upstreams": {"default": {"url": local.url, "models": ["B"]}}}
    assert (await finding()).startswith("the one model")


@pytest.mark.parametrize(
    ("text", "path"),
    [
        (
            "aliases: {x: [{upstream: a, model: m}, {upstream: z, model: m}]}",
            "aliases.x[1].upstream",
        ),
        ("aliases: {x: []}", "aliases.x"),
        ("aliases: {x: [{upstream: a}]}", "aliases.x[0].model"),
        ("  b: {url: 'http://b', prefix: /P}", "upstreams.b.prefix"),
        ("  b: {url: []}", "upstreams.b.url"),
        ("  b: {url: ['http://b', 'http://b/v1']}", "upstreams.b.url"),
        ("  b: {url: 'http://b', models: []}", "upstreams.b.models"),
        ("  b: {url: 'http://b', max_concurrent: 0}", "upstreams.b.max_concurrent"),
        ("  b: {url: 'http://b', max_concurrent: 1}\nworkers: 2", "upstreams.b.max_concurrent"),
    ],
)
def test_a_bad_setting_is_reported_by_its_path(tmp_path, text, path):
    file = tmp_path / "config.yaml"
    file.write_text("upstreams:\n  a: {url: 'http://a', prefix: /p}\n" + text)
    with pytest.raises(SetupError, match=re.escape(f"\n  {path}: ")):
        load_settings(file, {})


@pytest.mark.parametrize("urls", ["http://a,http://b/x,y", "['http://a', 'http://b/x,y']"])
def test_variables_give_lists_too(urls):
    variables = {"URL": urls, "MODELS": "m, org/*"}
    variables = {f"KEYTURN_UPSTREAMS__GPU__{name}": value for name, value in variables.items()}
    upstream = load_settings(None, variables).settings.upstreams["gpu"]
    assert [str(address) for address in upstream.url] == ["http://a", "http://b/x,y"]
    assert upstream.models == ("m", "org/*")
