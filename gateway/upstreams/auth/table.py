"""The kinds of credential, by the value of an upstream's `auth` setting."""

from collections.abc import Callable

from gateway.upstreams.auth.jwt import JwtAuth
from gateway.upstreams.auth.protocol import AuthContext, UpstreamAuth
from gateway.upstreams.auth.static import StaticAuth

AUTH_KINDS: dict[str, Callable[[AuthContext], UpstreamAuth]] = {
    "jwt": JwtAuth,
    "static": StaticAuth,
    "none": StaticAuth,
}
