"""The settings that matter in Traefik and Envoy, for machines that have neither program."""

import pytest
import yaml
from yarl import URL

from gateway.auth.credentials import KEY_HEADERS, KEY_SUBPROTOCOL, SUBPROTOCOLS
from tests.support.processes import ROOT

KEY_CARRIERS = {name.decode() for name in KEY_HEADERS} - {"authorization"}


def load(name):
    return yaml.safe_load((ROOT / "deploy/forward-auth" / name).read_text())


@pytest.fixture
def traefik():
    return load("traefik.yaml")["http"]


@pytest.fixture
def envoy():
    (listener,) = load("envoy.yaml")["static_resources"]["listeners"]
    return listener["filter_chains"][0]["filters"][0]["typed_config"]


def filters_of(envoy):
    return {entry["name"].split(".")[-1]: entry["typed_config"] for entry in envoy["http_filters"]}


def test_traefik_authenticates_through_a_router_that_makes_an_outage_a_503(traefik):
    auth = traefik["middlewares"]["keyturn"]["forwardAuth"]
    router = traefik["routers"]["keyturn"]
    (entry,) = (load("traefik-static.yaml")["entryPoints"][name] for name in router["entryPoints"])
    assert entry["address"] == URL(auth["address"]).authority
    assert entry["forwardedHeaders"]["trustedIPs"] == [URL(auth["address"]).host] == ["127.0.0.1"]
    (errors,) = (traefik["middlewares"][name]["errors"] for name in router["middlewares"])
    assert (errors["status"], errors["statusRewrites"]) == (["500", "502", "504"], {"500-504": 503})
    transport = traefik["services"][router["service"]]["loadBalancer"]["serversTransport"]
    timeouts = traefik["serversTransports"][transport]["forwardingTimeouts"]
    assert {"dialTimeout", "responseHeaderTimeout"} <= timeouts.keys()


def test_every_traefik_router_to_the_upstream_authenticates_and_then_removes_the_key(traefik):
    assert traefik["services"]["llm"]["loadBalancer"]["passHostHeader"] is False
    routers = [router for router in traefik["routers"].values() if router["service"] == "llm"]
    assert routers
    for router in routers:
        cors, auth, *edits = (traefik["middlewares"][name] for name in router["middlewares"])
        assert router["entryPoints"] == ["web"]
        assert "Authorization" in cors["headers"]["accessControlAllowHeaders"]
        assert auth["forwardAuth"]["trustForwardHeader"] is False
        assert auth["forwardAuth"]["authResponseHeaders"] == ["Authorization", "X-Request-Id"]
        headers = {
            name.lower(): value
            for edit in edits
            for name, value in edit["headers"]["customRequestHeaders"].items()
        }
        assert {headers[name] for name in (*KEY_CARRIERS, "origin", "forwarded")} == {""}
        assert headers["upgrade"] in ("", "websocket")
        keyless = f"!HeaderRegexp(`Sec-WebSocket-Protocol`, `{KEY_SUBPROTOCOL.decode()[:-1]}`)"
        assert headers.get(SUBPROTOCOLS.decode()) == "" or keyless in router["rule"]


def test_envoy_makes_an_outage_a_503(envoy):
    auth = filters_of(envoy)["ext_authz"]
    assert auth["status_on_error"] == {"code": "ServiceUnavailable"}
    assert not auth.get("failure_mode_allow")


def test_envoy_shows_keyturn_every_key_and_keeps_its_headers(envoy):
    filters = filters_of(envoy)
    assert list(filters) == ["ext_authz", "lua", "router"]
    shown = {pattern["exact"] for pattern in filters["ext_authz"]["allowed_headers"]["patterns"]}
    assert {*KEY_CARRIERS, SUBPROTOCOLS.decode(), "origin", "referer", "x-forwarded-for"} <= shown
    response = filters["ext_authz"]["http_service"]["authorization_response"]
    kept = {
        name
        for pattern in response["dynamic_metadata_from_headers"]["patterns"]
        for name in pattern.values()
    }
    assert {"authorization", "x-request-id", "x-ratelimit-", "access-control-"} <= kept


def test_envoy_sends_the_upstream_its_own_host_and_lets_a_stream_run(envoy):
    (host,) = envoy["route_config"]["virtual_hosts"]
    preflight, call = host["routes"]
    assert preflight["route"]["cluster"] == "keyturn"
    assert preflight["route"]["regex_rewrite"]["substitution"] == "/"
    assert "typed_per_filter_config" not in call
    assert call["route"]["host_rewrite_literal"] == "127.0.0.1:8000"
    assert call["route"]["timeout"] == "0s"
    assert {*KEY_CARRIERS, "origin"} <= set(call["request_headers_to_remove"])
    assert envoy["upgrade_configs"] == [{"upgrade_type": "websocket"}]
