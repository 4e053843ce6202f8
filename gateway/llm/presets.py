"""The built-in routes, and the table that they make with the configured ones."""

from collections.abc import Iterator

from gateway.config.schema import Settings
from gateway.domain.errors import SetupError
from gateway.domain.routes import Route, RouteTable
from gateway.domain.scopes import ADMIN, OWN_KEYS, PRIVILEGED, UNLISTED
from gateway.llm.apis.table import ROWS

# No built-in route has these scopes. Gatewayz scripts name them, for backends to find in the token.
_FOR_BACKENDS = ("balance", "usage")
_GATEWAYS_OWN = ("/_keyturn/*", "/.well-known/*")


def preset_routes(
    upstream: str, allows_unlisted: bool = False, prefix: str = ""
) -> Iterator[Route]:
    for row in ROWS:
        methods = frozenset(row.methods.split()) or None
        scopes = (*row.scopes.split(), *[UNLISTED] * (row.was_unlisted and allows_unlisted))
        for path in row.paths.split():
            path, pinned = prefix + path, bool(prefix)
            yield Route(
                path, upstream, scopes, methods, row.action, prefix=prefix, is_pinned=pinned
            )


def check_prefixes(settings: Settings) -> None:
    for name, upstream in settings.upstreams.items():
        if not upstream.prefix:
            continue
        under = f"{upstream.prefix}/".lower()
        for path in (*(route.path for route in preset_routes("")), *_GATEWAYS_OWN):
            start = path.partition("{")[0].removesuffix("*")
            if f"{start}/".startswith(under) or (start != path and under.startswith(start)):
                raise SetupError(
                    f"upstreams.{name}.prefix: it would hide the built-in route {path}. "
                    "Choose another."
                )


def route_table(settings: Settings) -> RouteTable:
    """The configured routes, then the presets, then whatever takes unlisted routes."""
    default = settings.default_upstream
    routes = [
        Route(
            path=route.path,
            upstream=route.upstream or default or "",
            scopes=(route.scope,),
            methods=frozenset(route.methods) if route.methods else None,
            action=route.action,
            project=route.project,
            public=route.public,
            like=route.like,
            is_pinned=bool(route.upstream or route.like or route.public),
        )
        for route in settings.routes
    ]
    # The longest first, since one may begin with another.
    prefixes = {name: upstream.prefix or "" for name, upstream in settings.upstreams.items()}
    for name, prefix in sorted(prefixes.items(), key=lambda item: -len(item[1])):
        routes += preset_routes(name, prefix=prefix) if prefix else ()
    if default is None:
        return RouteTable([*routes, *(preset_routes("") if settings.chooses_by_model else ())])
    allow = settings.unlisted_routes == "allow"
    unlisted = Route("unlisted", default, (UNLISTED,)) if allow else None
    return RouteTable([*routes, *preset_routes(default, allow)], unlisted)


def paths_by_scope(settings: Settings) -> dict[str, list[str]]:
    paths: dict[str, dict[str, None]] = {}
    for route in preset_routes(""):
        paths.setdefault(route.scopes[0], {})[route.path] = None
    for configured in (route for route in settings.routes if not route.public):
        paths.setdefault(configured.scope, {})[configured.path] = None
    if settings.unlisted_routes == "allow":
        paths.setdefault(UNLISTED, {})["any unlisted route"] = None
    # The best known first, since a page has room for only a few.
    return {
        scope: sorted(listed, key=lambda path: ("{" in path, not path.startswith("/v1/")))
        for scope, listed in paths.items()
    }


def upstream_scopes(settings: Settings) -> list[str]:
    return sorted(known_scopes(settings) - {ADMIN, OWN_KEYS})


def known_scopes(settings: Settings) -> frozenset[str]:
    presets = {scope for row in ROWS for scope in row.scopes.split()}
    configured = {route.scope for route in settings.routes}
    return PRIVILEGED | presets | configured | {UNLISTED, *_FOR_BACKENDS}
