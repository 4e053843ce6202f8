import re
from urllib.parse import unquote

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gateway.config.schema import Settings
from gateway.domain.errors import Refusal
from gateway.domain.routes import WEBSOCKET
from gateway.llm.presets import route_table

UPSTREAMS = {"default": {"url": "http://127.0.0.1:1"}}


def table(*routes, unlisted="deny"):
    return route_table(Settings(upstreams=UPSTREAMS, routes=routes, unlisted_routes=unlisted))


def scope_of(routes, method, path):
    route = routes.match(method, path)
    return route and route.scopes[0]


@pytest.mark.parametrize(
    ("method", "path", "scope"),
    [
        ("POST", "/v1/chat/completions", "chat"),
        ("GET", "/v1/chat/completions", None),
        ("POST", "/v1/messages", "chat"),
        ("POST", "/v1/messages/count_tokens", "tokenize"),
        ("POST", "/v1/messages/batches", "stored"),
        ("POST", "/v1/responses", "chat"),
        ("POST", "/v1/responses/compact", "chat"),
        (WEBSOCKET, "/v1/responses", "chat"),
        ("GET", "/v1/responses/resp_1", "chat"),
        ("GET", "/v1/responses/resp_1/other", "stored"),
        (WEBSOCKET, "/v1/realtime", "audio"),
        ("GET", "/v1/realtime", None),
        ("POST", "/v1/realtime/client_secrets", "manage"),
        ("POST", "/api/generate", "completions"),
        ("POST", "/v2/embed", "embeddings"),
        ("POST", "/v1/images/edits", "images"),
        ("POST", "/v1/moderations", "rerank"),
        ("HEAD", "/v1/models", "models"),
        ("GET", "/v1/models/", "models"),
        ("GET", "/v1/models/Org%2FName", "models"),
        ("GET", "/v1/models/llama3.1:8b", "models"),
        ("DELETE", "/v1/models/ft-1", "manage"),
        ("GET", "/models", "models"),
        ("POST", "/models", "manage"),
        ("GET", "/models/load", "manage"),
        ("GET", "/props", "operator"),
        ("POST", "/props", "manage"),
        ("POST", "/metrics", "operator"),
        ("GET", "/slots", "operator"),
        ("POST", "/slots/0", "manage"),
        ("GET", "/api/pull", "manage"),
        ("HEAD", "/api/blobs/sha256:00", "manage"),
        ("POST", "/invocations", "manage"),
        ("DELETE", "/mcp/", "mcp"),
        ("POST", "/messages/", "mcp"),
        ("GET", "/v1/files/f/content", "stored"),
        ("GET", "/v1/anything", None),
        ("POST", "/", None),
    ],
)
def test_presets_match_method_and_path_together(method, path, scope):
    assert scope_of(table(), method, path) == scope


def test_configured_routes_come_first_and_in_order():
    routes = table(
        {"path": "/items/{id}/purge", "scope": "manage"},
        {"path": "/items/*", "scope": "items", "methods": ["get"]},
        {"path": "/v1/models", "scope": "catalogue"},
    )
    assert scope_of(routes, "GET", "/items/7/purge") == "manage"
    assert scope_of(routes, "HEAD", "/items/7/8/purge") == "items"
    assert scope_of(routes, "GET", "/items/") == "items"
    assert scope_of(routes, "GET", "/items") is None
    assert scope_of(routes, "POST", "/items/7") is None
    assert scope_of(routes, "GET", "/v1/models") == "catalogue"


def test_actions_follow_the_method_unless_the_route_says():
    routes = table({"path": "/socket", "methods": ["GET"]})
    assert routes.match("POST", "/api/show").actions("POST") == ("read",)
    assert routes.match("HEAD", "/api/tags").actions("HEAD") == ("read",)
    assert routes.match("POST", "/api/chat").actions("POST") == ("write",)
    assert routes.match(WEBSOCKET, "/socket").actions(WEBSOCKET) == ("read", "write")


def test_allowed_unlisted_routes_have_the_scope_other():
    routes = table(unlisted="allow")
    assert scope_of(routes, "GET", "/Anything//at%20all;x/") == "other"
    assert scope_of(routes, WEBSOCKET, "/v1/models") == "models"


@pytest.mark.parametrize(
    "path",
    [
        "/v1/models/../../api/pull",
        "/v1/models/./x",
        "/v1/models/..",
        "/v1/models/%2e%2E/x",
        "/v1/models/.%2e%2fx",
        "/v1/models%2f..%2fx",
        "/v1/models/%252e%252e/x",
        "/v1/models/..;/x",
        "/v1/models/..\\x",
        "/v1/models/x%5c..%5cy",
        "/v1/models/..%20/x",
        "/v1/models/%2525252e%2525252e/x",
        "/v1/models/%c0%ae%c0%ae/x",
        "/v1/models/%u002e%u002e/x",
        "/v1/models/x%00",
        "/v1/models/x%0d%0a",
    ],
)
def test_dot_segments_and_control_characters_are_refused_in_any_spelling(path):
    with pytest.raises(Refusal) as refused:
        table(unlisted="allow").match("GET", path)
    assert refused.value.code.status == 400


def test_a_public_route_does_not_cover_a_spelling_that_could_be_another():
    routes = table({"path": "/docs/private", "scope": "x"}, {"path": "/docs/*", "public": True})
    assert routes.match("GET", "/docs/intro").public
    for path in ("/docs/private/", "/docs/PRIVATE", "/docs//private", "/docs/private;x", "/DOCS/a"):
        assert routes.match("GET", path) is None, path


@st.composite
def respelled(draw, path):
    def letter(character):
        return draw(
            st.sampled_from(
                [character] * 6
                + [character.upper(), f"%{ord(character):02x}", f"%25{ord(character):02X}"]
            )
        )

    def segment(text):
        slash = draw(st.sampled_from(["/"] * 4 + ["//", "/;/", "/%2F", "/\\"]))
        return slash + "".join(map(letter, text)) + draw(st.sampled_from([""] * 4 + [";x", ";a=b"]))

    ending = draw(st.sampled_from(["", "", "/", "//", "%20", "%20/", "%3Fa", "%23"]))
    return "".join(map(segment, path.split("/")[1:])) + ending


GUARDED = {
    "/api/pull": "manage",
    "/v1/files/f": "stored",
    "/metrics": "operator",
    "/v1/chat/completions": "chat",
    "/r/x/admin": "strong",
}
LAYERED = table(
    {"path": "/r/{name}/admin", "scope": "strong"},
    {"path": "/r/*", "public": True},
    unlisted="allow",
)


@settings(max_examples=400)
@given(
    st.sampled_from(sorted(GUARDED)).flatmap(lambda path: st.tuples(st.just(path), respelled(path)))
)
def test_no_spelling_of_a_guarded_path_has_a_weaker_scope(case):
    plain, spelling = case
    assert scope_of(LAYERED, "POST", spelling) in (GUARDED[plain], None)


SERVERS = [
    lambda path: path,
    unquote,
    lambda path: unquote(path).lower().rstrip("/"),
    lambda path: re.sub("/+", "/", unquote(re.sub(";[^/]*", "", path))),
    lambda path: "/".join(unquote(segment).replace("/", "_") for segment in path.split("/")),
]


@settings(max_examples=400)
@given(
    st.lists(
        st.sampled_from(["x", "admin", "ADMIN", "%61dmin", "", ";", "x%2Fy", "admin;x"]), max_size=4
    )
)
def test_a_public_path_is_one_that_no_server_reads_as_guarded(segments):
    path = "/r/" + "/".join(segments)
    is_guarded = any(re.fullmatch("/r/[^/]+/admin", read(path)) for read in SERVERS)
    route = LAYERED.match("GET", path)
    assert not (is_guarded and route and route.public)
