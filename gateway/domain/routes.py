"""Routes: which scope and upstream a method and path belong to."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from gateway.domain.paths import readings
from gateway.domain.scopes import ACTIONS, Action

# Stands in for the method of a WebSocket handshake, which is a GET that can also write.
WEBSOCKET = "WEBSOCKET"

_PARAMETER = re.compile(r"\{[A-Za-z_][A-Za-z0-9_]*\}")


@dataclass(frozen=True, slots=True)
class Route:
    path: str
    upstream: str
    scopes: tuple[str, ...]  # any one of them opens the route
    methods: frozenset[str] | None = None  # None is every method
    action: Action | None = None
    project: str | None = None
    public: bool = False
    like: str | None = None  # the API that a configured route speaks
    prefix: str = ""  # the start of its path, which the upstream does not get
    is_pinned: bool = True  # to its upstream, whatever model a call names

    def takes(self, method: str) -> bool:
        if self.methods is None or method in self.methods:
            return True
        return method in ("HEAD", WEBSOCKET) and "GET" in self.methods

    def actions(self, method: str) -> tuple[Action, ...]:
        """What a key must be allowed to do in order to call this route."""
        if self.action:
            return (self.action,)
        if method == WEBSOCKET:
            return ACTIONS
        return ("read",) if method in ("GET", "HEAD") else ("write",)


def check_pattern(pattern: str) -> str:
    literal = _PARAMETER.sub("x", pattern.removesuffix("*"))
    if not literal.startswith("/"):
        raise ValueError("must start with /")
    if re.search(r"[*{}]", literal):
        raise ValueError("takes {name} for one segment, and * only at the end")
    if re.search(r"[^!-~]|[?#;%\\]|//|/\.\.?(/|$)", literal):
        raise ValueError("must be a plain ASCII path, with no query, escape or empty segment")
    return pattern


def _expression(pattern: str, *, loose: bool) -> str:
    expression = "[^/]+".join(map(re.escape, _PARAMETER.split(pattern.removesuffix("*"))))
    if pattern.endswith("*"):
        return expression + ".*"
    return expression + "?" if loose and pattern.endswith("/") else expression


def capturing(pattern: str) -> re.Pattern[str]:
    """Compiles a path pattern, ignoring case, with a group for each parameter and for `*`."""
    expression = "([^/]+)".join(map(re.escape, _PARAMETER.split(pattern.removesuffix("*"))))
    return re.compile(expression + ("(.*)" if pattern.endswith("*") else "/?"), re.I | re.S)


class _Matcher:
    """Finds the first route that matches. A loose one ignores case and a pattern's last slash."""

    def __init__(self, routes: list[Route], *, loose: bool) -> None:
        self._routes = routes
        alternatives = "|".join(f"({_expression(route.path, loose=loose)})" for route in routes)
        self._pattern = re.compile(alternatives, re.DOTALL | (re.IGNORECASE if loose else 0))

    def find(self, path: str) -> Route | None:
        match = self._pattern.fullmatch(path)
        return self._routes[match.lastindex - 1] if match and match.lastindex else None


class RouteTable:
    """Routes in order of precedence. `unlisted`, if given, takes what none of them matches."""

    def __init__(self, routes: Iterable[Route], unlisted: Route | None = None) -> None:
        self._routes = list(routes)
        self._unlisted = unlisted
        # Bounded, since forward-auth lets a proxy name any method.
        self._matchers_for = lru_cache(maxsize=64)(self._build_matchers)

    def match(self, method: str, path: str) -> Route | None:
        """The route, or None when there is none or another spelling of the path has other terms."""
        spellings = readings(path)
        matchers = self._matchers_for(method)
        route = matchers[0].find(path) or self._unlisted
        if route is None:
            return None
        terms = _terms(route, method)
        for spelling in spellings:
            for matcher in matchers:
                other = matcher.find(spelling) or self._unlisted
                if other is None or _terms(other, method) != terms:
                    return None
                # `/docs/` under `/docs/*` is fine when nothing else claims `/docs`.
                bare = matcher.find(spelling.rstrip("/")) if spelling.endswith("/") else None
                if bare and _terms(bare, method) != terms:
                    return None
        return route

    def _build_matchers(self, method: str) -> tuple[_Matcher, _Matcher]:
        routes = [route for route in self._routes if route.takes(method)]
        return _Matcher(routes, loose=False), _Matcher(routes, loose=True)


def _terms(route: Route, method: str) -> tuple[object, ...]:
    return (
        route.upstream,
        route.scopes,
        route.actions(method),
        route.project,
        route.public,
        route.like,
        route.prefix,
        route.is_pinned,
    )
