"""The other proxies, each as one process with no access log."""

from contextlib import AbstractContextManager
from pathlib import Path
from string import Template

import yaml

from bench.machine import Server, program, serving
from bench.prompts import MODEL
from tests.support.servers import free_port

LITELLM_KEY = "sk-for-this-benchmark-only-0123456789abcdef"

_PASS = "proxy_pass http://model;"
_LUA = "".join(
    f"load_module /usr/lib/nginx/modules/{name}_module.so;\n"
    for name in ("ndk_http", "ngx_http_lua")
)

Serving = AbstractContextManager[Server]


def nginx(folder: Path, upstream: int) -> Serving:
    return _nginx("nginx", folder, upstream, _PASS)


def nginx_with_lua(folder: Path, upstream: int, redis: int) -> Serving:
    location = f"access_by_lua_block {{\n{_render('check_key.lua', redis=redis)}}}\n{_PASS}"
    return _nginx("nginx, Lua and Redis", folder, upstream, location, _LUA)


def caddy(folder: Path, upstream: int) -> Serving:
    port = free_port()
    (folder / "Caddyfile").write_text(
        f"{{\nadmin off\n}}\nhttp://:{port} {{\nbind 127.0.0.1\n"
        f"reverse_proxy 127.0.0.1:{upstream} {{\n"
        "transport http {\nkeepalive_idle_conns_per_host 128\n}\n}\n}\n"
    )
    homes = dict.fromkeys(("XDG_CONFIG_HOME", "XDG_DATA_HOME"), str(folder))
    return serving("Caddy", port, [program("caddy"), "run"], folder, homes)


def litellm(folder: Path, upstream: int, command: Path) -> Serving:
    """Starts LiteLLM with a master key and no database, which is its cheapest check."""
    port = free_port()
    model = {
        "model": f"openai/{MODEL}",
        "api_base": f"http://127.0.0.1:{upstream}/v1",
        "api_key": "-",
    }
    config = {
        "model_list": [{"model_name": MODEL, "litellm_params": model}],
        "general_settings": {"master_key": LITELLM_KEY},
    }
    (folder / "litellm.yaml").write_text(yaml.dump(config))
    arguments = [command, "--config", "litellm.yaml", "--host", "127.0.0.1", "--port", port]
    offline = {"LITELLM_LOCAL_MODEL_COST_MAP": "True", "LITELLM_LOG": "ERROR"}
    return serving("LiteLLM", port, arguments, folder, offline)


def _nginx(name: str, folder: Path, upstream: int, location: str, modules: str = "") -> Serving:
    port = free_port()
    text = _render("nginx.conf", port=port, upstream=upstream, location=location, modules=modules)
    (config := folder / f"nginx-{port}.conf").write_text(text)
    command = [program("nginx"), "-e", "stderr", "-p", folder, "-c", config]
    return serving(name, port, command, folder)


def _render(name: str, **values: object) -> str:
    return Template(Path(__file__).with_name(name).read_text()).substitute(values)
