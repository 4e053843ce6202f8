import asyncio
import json
import re
import shutil
import subprocess

import pytest
import yaml
from aiohttp import web

from tests.support.processes import ROOT, system_program
from tests.support.servers import Server
from tests.support.stack import fleet_mode
from tests.support.traffic import Traffic
from tests.support.waiting import eventually

ALERTS = ROOT / "deploy/monitoring/alerts.yml"
RULES = yaml.safe_load(ALERTS.read_text())["groups"][0]["rules"]
DASHBOARD = json.loads((ROOT / "deploy/monitoring/dashboard.json").read_text())

# What each alert should fire on, as promtool writes series: a start, a step and a count of minutes.
TROUBLE = {
    "KeyturnDown": {'up{job="keyturn"}': "0x20"},
    "KeyturnDatabaseDown": {'keyturn_backend_up{backend="sql"}': "0x20"},
    "KeyturnRedisDown": {'keyturn_backend_up{backend="redis"}': "0x20"},
    "KeyturnLimitsFallBack": {"keyturn_limiter_fallback_total": "0+1x20"},
    "KeyturnUpstreamDown": {'keyturn_upstream_up{upstream="default"}': "0x20"},
    "KeyturnLongQueue": {
        'keyturn_queue_wait_seconds_bucket{le="30.0"}': "0+10x20",
        'keyturn_queue_wait_seconds_bucket{le="60.0"}': "0+60x20",
        'keyturn_queue_wait_seconds_bucket{le="+Inf"}': "0+60x20",
    },
    "KeyturnServerErrors": {'keyturn_requests_total{code="502"}': "0+60x20"},
    "KeyturnSlowAdmission": {
        'keyturn_admission_seconds_bucket{le="0.25"}': "0+50x20",
        'keyturn_admission_seconds_bucket{le="1.0"}': "0+60x20",
        'keyturn_admission_seconds_bucket{le="+Inf"}': "0+60x20",
    },
    "KeyturnWrongKeyFlood": {'keyturn_requests_total{outcome="invalid_key"}': "0+6000x20"},
    "KeyturnModelNotPriced": {'keyturn_requests_total{outcome="model_not_priced"}': "0+1x20"},
    "KeyturnIssuerUnavailable": {'keyturn_requests_total{outcome="issuer_unavailable"}': "0+1x20"},
    "KeyturnWebhookFailing": {'keyturn_webhook_tries_total{outcome="failed"}': "0+1x20"},
    "KeyturnRecordsDropped": {'keyturn_records_dropped_total{kind="usage"}': "0+1x20"},
    "KeyturnWorkersRestarting": {"keyturn_worker_restarts_total": "0+1x20"},
}


class Prometheus(Server):
    def start(self):
        address = f"--web.listen-address=127.0.0.1:{self.port}"
        flags = "--config.file=prometheus.yml", "--storage.tsdb.path=series", address
        self.launch(system_program("prometheus"), *flags)


def promtool(folder, *words):
    command = [system_program("promtool"), *words]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    return done.returncode, done.stdout + done.stderr


def test_promtool_takes_the_config_and_each_alert_fires_alone_on_its_trouble(tmp_path):
    for file in (ALERTS, ROOT / "deploy/compose/prometheus.yml"):
        shutil.copy(file, tmp_path)
    status, output = promtool(tmp_path, "check", "config", "prometheus.yml")
    assert status == 0, output
    cases = [
        {
            "interval": "1m",
            "input_series": [
                {"series": series, "values": n} for series, n in TROUBLE[name].items()
            ],
            "promql_expr_test": [
                {
                    "expr": 'count by (alertname) (ALERTS{alertstate="firing"})',
                    "eval_time": "20m",
                    "exp_samples": [{"labels": f'{{alertname="{name}"}}', "value": 1}],
                }
            ],
        }
        for name in (rule["alert"] for rule in RULES)
    ]
    (tmp_path / "cases.yml").write_text(yaml.dump({"rule_files": ["alerts.yml"], "tests": cases}))
    status, output = promtool(tmp_path, "test", "rules", "cases.yml")
    assert status == 0, output


def test_every_metric_in_the_manual_has_a_panel_or_an_alert():
    metrics = re.findall(r"`(keyturn_\w+)", (ROOT / "docs/operations.md").read_text())
    watched = json.dumps([DASHBOARD, RULES])
    assert [name for name in metrics if name not in watched] == []


async def respond_from_a_prompt_cache(request):
    cached = {"cached_tokens": 4}
    usage = {"prompt_tokens": 9, "completion_tokens": 1, "prompt_tokens_details": cached}
    return web.json_response({"choices": [], "usage": usage})


@pytest.mark.slow
@fleet_mode
async def test_every_query_finds_data_from_a_live_gateway(
    spawn, store_variables, upstream, tmp_path
):
    upstream.handler = respond_from_a_prompt_cache
    admin = spawn("admin", env=store_variables)
    gateway = spawn("gateway", "--upstream", upstream.url, "--workers", 2, env=store_variables)
    await asyncio.gather(admin.ready(), gateway.ready())
    targets = [
        {"targets": [process.ops_url.removeprefix("http://") for process in (gateway, admin)]}
    ]
    job = {"job_name": "keyturn", "scrape_interval": "1s", "static_configs": targets}
    (tmp_path / "prometheus.yml").write_text(yaml.dump({"scrape_configs": [job]}))
    queries = {
        target["expr"].replace("$__rate_interval", "1m").replace("$instance", ".+")
        for panel in DASHBOARD["panels"]
        for target in panel["targets"]
    }
    queries.update(name for rule in RULES for name in re.findall(r"keyturn_\w+", rule["expr"]))

    async def all_have_data():
        url = f"http://127.0.0.1:{prometheus.port}/api/v1/query"
        for query in list(queries):
            response = await gateway.fetch("POST", url, data={"query": query})
            assert response.status != 400, response.body
            found = response.json["data"]["result"] if response.status == 200 else []
            if found and all(sample["value"][1] != "NaN" for sample in found):
                queries.remove(query)
        return not queries

    limited = await admin.new_key(limits={"requests_per_minute": 1})
    assert [await gateway.verdict(limited) for _ in range(2)] == [200, "rate_limited"]
    with Prometheus(tmp_path) as prometheus:
        async with Traffic([gateway], await admin.new_key()):
            await eventually(all_have_data, timeout=60)
