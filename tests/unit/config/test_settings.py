import re
from typing import get_origin

import orjson
import pytest

from gateway.config.loading import load_settings
from gateway.config.schema import Settings
from gateway.config.shape import field_names, type_at
from gateway.domain.errors import SetupError
from gateway.llm.presets import check_prefixes
from tests.support.processes import ROOT

EXAMPLE = ROOT / "config.example.yaml"
SECRET = "s3cret-" * 6


@pytest.fixture
def load(tmp_path):
    def load(text="", flags=None, **variables):
        file = tmp_path / "config.yaml"
        file.write_bytes(text if isinstance(text, bytes) else text.encode())
        return load_settings(file, {f"KEYTURN_{k}": str(v) for k, v in variables.items()}, flags)

    return load


def problems(load, *args, **options):
    with pytest.raises(SetupError) as error:
        load(*args, **options)
    return str(error.value)


def leaves(path=()):
    kind = type_at(Settings, path)
    step = {dict: "default", list: 0}.get(get_origin(kind))
    if step is not None and field_names(type_at(Settings, [*path, step])):
        return leaves((*path, step))
    return [leaf for name in field_names(kind) for leaf in leaves((*path, name))] or [path]


def test_the_example_loads_and_shows_the_defaults():
    settings = load_settings(EXAMPLE, {}).settings
    assert settings == Settings(upstreams={"default": {"url": "http://localhost:11434"}})


def test_the_example_sets_every_setting_once_its_optional_lines_are_on(load, tmp_path, monkeypatch):
    text = re.sub(r"^( *)#: ", r"\1", EXAMPLE.read_text(), flags=re.MULTILINE)
    monkeypatch.chdir(tmp_path)
    for name in re.findall(r"_file: (\S+)", text):
        (tmp_path / name).touch()
    names = set()

    def collect(value, path):
        names.add(path)
        if isinstance(value, dict):
            for name, inner in value.items():
                is_named = path[-1:] in (
                    ("upstreams",),
                    ("prices",),
                    ("aliases",),
                    ("trusted_issuers",),
                )
                collect(inner, (*path, "default" if is_named else name))
        for inner in value if isinstance(value, list) else ():
            collect(inner, (*path, 0))

    settings = load(text, JWT__ALGORITHM="HS256", TRUSTED_PROXIES="::1").settings
    collect(settings.model_dump(exclude_unset=True, warnings=False), ())
    like_the_global_ones = [("upstreams", "default", name) for name in ("prices", "fallback_price")]
    assert {
        leaf[:3] if leaf[:3] in like_the_global_ones else leaf for leaf in leaves()
    } - names == set()


def test_a_flag_beats_a_variable_which_beats_the_file(load):
    text = "listen: 127.0.0.1:1\nadmin_listen: 127.0.0.1:1\nops_listen: 127.0.0.1:1"
    settings = load(
        text, {"listen": "[::1]:3", "ops_listen": None}, LISTEN=2, ADMIN_LISTEN=2
    ).settings
    listeners = settings.listen, settings.admin_listen, settings.ops_listen
    assert [*map(str, listeners)] == ["[::1]:3", "127.0.0.1:2", "127.0.0.1:1"]


def test_variables_nest_and_hold_lists(load):
    settings = load(
        "upstreams: {gpu-Box: {url: 'http://a', audience: kept}}",
        UPSTREAMS__GPU_BOX__URL="http://b",
        TRUSTED_PROXIES="10.0.0.0/8, ::1",
        JWT__LIFETIME="2m",
        ROUTES='[{"path": "/x", "public": true}]',
        REDIS_URL="",
    ).settings
    upstream = settings.upstreams["gpu-Box"]
    assert (str(*upstream.url), upstream.audience) == ("http://b", "kept")
    assert settings.trusted_proxies == ["10.0.0.0/8", "::1"]
    assert (settings.jwt.lifetime, settings.routes[0].public, settings.redis_url) == (
        120,
        True,
        None,
    )


def test_a_secret_can_come_from_a_file(load, tmp_path):
    (tmp_path / "secret").write_bytes((SECRET + "\r\n").encode("utf-16"))
    assert load(SECRET_FILE=tmp_path / "secret").settings.secret.get_secret_value() == SECRET
    assert "KEYTURN_SECRET_FILE: cannot read" in problems(load, SECRET_FILE=tmp_path / "absent")
    assert "is set too" in problems(load, SECRET_FILE=tmp_path / "secret", SECRET=SECRET)


def test_an_unknown_variable_is_only_a_warning(load):
    port, typo = load(PORT="tcp://10.0.0.1:8700", REDIS_ULR="x").warnings
    assert "KEYTURN_PORT" in port
    assert "did you mean KEYTURN_REDIS_URL?" in typo


def test_all_problems_are_reported_together_by_path_and_with_no_secret(load):
    text = f"""
        lisen: 80
        secret: s3cret
        database_url: mysql://user:{SECRET}@host/db
        stale_grace: soon
        upstreams:
          default: {{url: "http://user:{SECRET}@host", audiense: x}}
        routes:
          - {{path: "/a/*/b"}}
        forward_auth: {{source: path}}
    """
    message = problems(load, text)
    paths = re.findall(r"^  (\S+):", message, re.MULTILINE)
    assert sorted(paths) == [
        "database_url",
        "forward_auth",
        "lisen",
        "routes[0].path",
        "secret",
        "stale_grace",
        "upstreams.default.audiense",
        "upstreams.default.url",
    ]
    assert "did you mean listen?" in message
    assert "did you mean audience?" in message
    assert "s3cret" not in message


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (f'secret: "{SECRET}', "line 1"),
        ("jwt:\n\tissuer: x", "use spaces, not tabs"),
        ("listen: 1\nlisten: 2", "line 2: listen is set twice"),
        ("- a", "expected settings"),
        ("# caf\xe9".encode("cp1252"), "line 1 is not UTF-8"),
        ("database_url: postgres://h/d", "secret: needed with database_url"),
        ("upstreams: {a: {url: 'localhost:1'}}", "expected http://host:port"),
        ("upstreams: {a: {url: 'http://h', auth: static}}", "needs a `credential`"),
        ("upstreams: {a: {url: 'http://h', audience: 'keyturn:login'}}", "not starting with"),
        ("upstreams: {a: {url: 'http://h'}}\nroutes: [{path: /x, upstream: b}]", "one of a for /x"),
        ("routes: [{path: /x, public: true, scope: chat}]", "public route checks no key"),
        ("upstreams: {a: {url: 'http://h', header: HOST}}", "has no other job"),
        ("clients: {max_headers: 99999999999999999999}", "must be at most"),
        ("jwt: {algorithm: HS256}", "go together"),
    ],
)
def test_a_bad_file_gets_a_message_that_names_the_cause(load, text, expected):
    message = problems(load, text)
    assert expected in message
    assert SECRET not in message


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32"])
def test_a_file_saved_on_windows_reads_the_same(load, encoding):
    text = EXAMPLE.read_text()
    assert load(text.replace("\n", "\r\n").encode(encoding)).settings == load(text).settings


def test_text_that_looks_like_a_number_stays_text(load):
    digits = "0123456701234567012345670123456701"
    assert load(f"secret: {digits}").settings.secret.get_secret_value() == digits


@pytest.mark.parametrize(
    ("url", "base"),
    [
        ("http://h/v1", ""),
        ("http://h/v1/", ""),
        ("http://h/ai/v1", "/ai"),
        ("http://h/av1", "/av1"),
    ],
)
def test_a_trailing_v1_is_left_to_the_client(load, url, base):
    assert load("", {"upstream": [url]}).settings.upstreams["default"].url[0].base_path == base


@pytest.mark.parametrize("prefix", ["/v1", "/API", "/openai", "/models/x", "/mcp", "/_keyturn"])
def test_a_prefix_may_not_hide_a_built_in_route(prefix):
    upstreams = {"paid": {"url": "http://127.0.0.1:1", "prefix": prefix}}
    with pytest.raises(SetupError, match=r"upstreams\.paid\.prefix: it would hide"):
        check_prefixes(Settings(upstreams=upstreams))


def test_two_upstreams_may_not_share_a_prefix():
    with pytest.raises(ValueError, match="a and b have the same `prefix`"):
        Settings(
            upstreams={name: {"url": "http://127.0.0.1:1", "prefix": "/paid"} for name in "ab"}
        )


def test_a_choice_may_be_in_any_case_and_a_count_as_people_write_it(load):
    text = (
        "{upstreams: {a: {url: 'http://a', auth: STATIC, credential: x}}, jwt: {algorithm: eddsa}}"
    )
    settings = load(text, KEY_CACHE__SIZE="50,000").settings
    read = settings.upstreams["a"].auth, settings.jwt.algorithm, settings.key_cache.size
    assert read == ("static", "EdDSA", 50_000)


def test_a_fields_value_has_the_type_that_it_was_written_with(load):
    values = "{a: False, b: 8192, c: .2, d: '7', e: no, f: null, g: [{1: -1e2}, 'true', 007]}"
    text = f"upstreams: {{default: {{url: 'http://a', fields: {{set: {values}}}}}}}"
    loaded = load(text, UPSTREAMS__DEFAULT__FIELDS__DEFAULT__SEED=5)
    fields = loaded.settings.upstreams["default"].fields
    assert orjson.dumps([fields.set, fields.default]) == (
        b'[{"a":false,"b":8192,"c":0.2,"d":"7","e":"no","f":null,'
        b'"g":[{"1":-100.0},"true","007"]},{"seed":5}]'
    )
