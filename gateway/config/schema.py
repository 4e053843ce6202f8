"""Every setting, with its default. `config.example.yaml` explains them."""

from fnmatch import fnmatchcase
from hashlib import sha256
from pathlib import Path
from typing import Annotated, Literal, Self
from urllib.parse import urlsplit

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    SecretStr,
    ValidationInfo,
    field_validator,
    model_validator,
)

from gateway.config import values
from gateway.config.problems import Problems, raise_if_any
from gateway.config.shape import choices_in
from gateway.config.values import Count, Duration, Endpoint, ReadableFile, Size, Timeout
from gateway.domain.events import ON_REQUEST
from gateway.domain.keys import ENVIRONMENTS, Environment
from gateway.domain.routes import check_pattern
from gateway.domain.scopes import UNLISTED, Action
from gateway.domain.times import DAY, HOUR

DEFAULT_UPSTREAM = "default"

Method = Annotated[
    Literal["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS", "WEBSOCKET"],
    BeforeValidator(lambda method: str(method).upper()),
]
ScopeName = Annotated[str, values.matching(r"[A-Za-z0-9_.-]+", "a plain name, with no action")]
UpstreamName = Annotated[str, values.matching(r"[A-Za-z0-9_.-]+", "letters, digits, - _ or .")]
UsagePolicy = Literal["auto", "limited", "always", "never"]
# The prefix is reserved for tokens that Keyturn itself accepts.
Audience = Annotated[str, values.matching(r"(?!keyturn:).+", "text not starting with 'keyturn:'")]
SiteUrl = Annotated[
    str,
    values.matching(r"https?://[\w.:\[\]-]+/?", "an http:// or https:// URL with no path"),
    AfterValidator(lambda url: url.rstrip("/")),
]
Domain = Annotated[
    str,
    AfterValidator(lambda domain: domain.removeprefix("@").lower()),
    values.matching(r"[\w.-]+", "a whole domain, such as example.com"),
]
PublicUrl = Annotated[str, values.matching(r"https?://[\w.:/\[\]-]+", "an http:// or https:// URL")]
Prefix = Annotated[
    str, values.matching(r"(/[A-Za-z0-9_-][A-Za-z0-9_.-]*)+", "a plain path such as /paid")
]
Like = Literal["chat", "messages", "responses", "ollama", "llama.cpp", "embeddings", "mcp", "none"]
_Text = Annotated[str, Field(min_length=1)]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, hide_input_in_errors=True)

    @field_validator("*", mode="before")
    @classmethod
    def _choices_in_any_case(cls, value: object, info: ValidationInfo) -> object:
        choices = choices_in(cls.model_fields[info.field_name or ""].annotation)

        def chosen(text: object) -> object:
            matches = (choice for choice in choices if str(choice).lower() == str(text).lower())
            return next(matches, text)

        return [*map(chosen, value)] if isinstance(value, list) else chosen(value)


class PriceSettings(Section):
    """A price per million tokens, per call or per image."""

    input: values.Amount | None = None
    output: values.Amount | None = None
    cached_input: values.Amount | None = None
    cache_write: values.Amount | None = None
    per_call: values.Amount | None = None
    per_image: values.Amount | None = None

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        present = [name for name, value in self if value is not None]
        flat = [name for name in ("per_call", "per_image") if name in present]
        if not flat:
            message = "is required, even if it is 0, unless there is a per_call or a per_image"
            raise_if_any({(name,): message for name in ("input", "output") if name not in present})
        else:
            message = f"cannot go with {flat[0]}"
            raise_if_any({(name,): message for name in present if name not in flat})
        return self


Prices = dict[values.ModelName, PriceSettings]


class FieldSettings(Section):
    """Edits to the body of each call that runs a model, by dotted path."""

    set: dict[values.FieldPath, values.FieldValue] = {}
    default: dict[values.FieldPath, values.FieldValue] = {}
    drop: list[values.FieldPath] = []

    @model_validator(mode="after")
    def _each_field_has_one_edit(self) -> Self:
        verbs: dict[str, str] = {}  # by path, with a dot at its end
        problems: Problems = {}
        for verb, paths in self:
            for at, path in enumerate(paths):
                start = f"{path.casefold()}."
                for other, other_verb in verbs.items():
                    if other.startswith(start) or start.startswith(other):
                        message = f"overlaps {other[:-1]}, which is under `{other_verb}`"
                        problems[verb, at if verb == "drop" else path] = message
                verbs[start] = verb
        raise_if_any(problems)
        return self


class UpstreamSettings(Section):
    url: values.UpstreamUrls
    models: values.ServedModels | None = None
    health_path: Annotated[str, values.matching(r"/[!-~]*", "a path such as /health")] | None = None
    max_concurrent: Count | None = None
    queue_timeout: Timeout = 60
    include_usage: UsagePolicy | None = None
    output_cap_field: Literal["max_tokens", "max_completion_tokens"] | None = None
    fields: FieldSettings = FieldSettings()
    isolate_cache: Literal["owner", "project"] | None = None
    provider: values.Provider | None = None
    prices: Prices = {}
    fallback_price: PriceSettings | None = None
    auth: Literal["jwt", "static", "none"] = "jwt"
    credential: values.HeaderSecret | None = None
    header: values.HeaderName = "Authorization"
    audience: Audience | None = None
    prefix: Prefix | None = None
    keep_origin: bool = False
    use_proxy: bool = True
    verify: bool = True
    ca_file: ReadableFile | None = None
    cert_file: ReadableFile | None = None
    key_file: ReadableFile | None = None
    connect_timeout: Timeout = 10
    response_timeout: Timeout = 600
    idle_timeout: Timeout = 600
    keepalive_timeout: Duration = 4

    @property
    def edits_fields(self) -> bool:
        return any(paths for _, paths in self.fields) or self.isolate_cache is not None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.auth == "static" and self.credential is None:
            raise ValueError("`auth: static` needs a `credential`")
        if self.auth != "static" and self.credential is not None:
            raise ValueError("`credential` is sent only with `auth: static`")
        if self.key_file and not self.cert_file:
            raise ValueError("`key_file` needs a `cert_file`")
        if (self.ca_file or self.cert_file) and not any(address.tls for address in self.url):
            raise ValueError("certificates need an https:// url")
        return self


class AliasTarget(Section):
    upstream: str
    model: values.ModelName
    max_wait: Duration | None = None


Alias = Annotated[
    list[AliasTarget],
    BeforeValidator(lambda value: [value] if isinstance(value, dict) else value),
    Field(min_length=1),
]


class RouteSettings(Section):
    path: Annotated[str, AfterValidator(check_pattern)]
    methods: Annotated[list[Method], Field(min_length=1)] | None = None
    upstream: str | None = None
    scope: ScopeName = UNLISTED
    action: Action | None = None
    project: str | None = None
    public: bool = False
    like: Like | None = None

    @model_validator(mode="after")
    def _public_has_no_rules(self) -> Self:
        if self.public and (self.scope != UNLISTED or self.action or self.project):
            message = "a public route checks no key, so it takes no scope, action or project"
            raise ValueError(message)
        return self


class JwtSettings(Section):
    algorithm: Literal["ES256", "RS256", "EdDSA", "HS256"] = "ES256"
    shared_secret: values.LongSecret | None = None
    issuer: str = "keyturn"
    lifetime: Annotated[Duration, Field(ge=2)] = 300
    publish_wait: Duration = 1800

    @model_validator(mode="after")
    def _secret_goes_with_hs256(self) -> Self:
        if (self.algorithm == "HS256") != (self.shared_secret is not None):
            raise ValueError("`algorithm: HS256` and `shared_secret` go together")
        return self


class TlsSettings(Section):
    cert_file: ReadableFile
    key_file: ReadableFile | None = None


class ClientSettings(Section):
    max_header_size: Size = 128 * 2**10
    max_headers: Count = 256
    max_body_size: Size = 2 * 2**30
    max_connections: Count = 10_000
    header_timeout: Timeout = 30
    stall_timeout: Timeout = 60
    min_rate: Size = 256
    idle_timeout: Timeout = 620


class LlmSettings(Section):
    default_output_tokens: Count = 1024
    include_usage: UsagePolicy = "auto"
    max_body_size: Size = 64 * 2**20
    max_buffered: Size = 2**30
    responses_per_owner: Count = 10_000
    end_users_per_key: Count = 10_000


class KeyCacheSettings(Section):
    size: Count = 100_000
    ttl: Timeout = 300
    database_outage: Duration = 3600


class ForwardAuthSettings(Section):
    source: Literal["x-forwarded", "x-original", "path"]
    path: Annotated[str, values.matching(r"(/[\w.-]+)+", "a plain path")] = "/_keyturn/auth"


class CompatSettings(Section):
    h2ogpte: bool = True
    enkrypt: bool = True
    langgraph: bool = True
    gatewayz: bool = True


class WebhookSettings(Section):
    url: values.WebhookUrl
    secret: values.WebhookSecret | None = None
    events: Annotated[list[values.EventPattern], Field(min_length=1)] | None = None
    format: Literal["standard", "slack"] = "standard"

    @property
    def id(self) -> str:
        return sha256(self.url.get_secret_value().encode()).hexdigest()[:16]

    @property
    def site(self) -> str:
        """The URL's scheme and host, which are safe to show."""
        parts = urlsplit(self.url.get_secret_value())
        return f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}"

    def wants(self, event: str) -> bool:
        matching = [pattern for pattern in self.events or "*" if fnmatchcase(event, pattern)]
        return any(pattern.strip("*") or event not in ON_REQUEST for pattern in matching)

    @model_validator(mode="after")
    def _is_signed(self) -> Self:
        if self.format == "standard" and self.secret is None:
            raise_if_any({("secret",): "is required; try `echo whsec_$(openssl rand -base64 32)`"})
        return self


class IssuerSettings(Section):
    issuer: values.IssuerUrl
    audience: Audience
    jwks_url: values.IssuerUrl | None = None


class OidcSettings(Section):
    model_config = ConfigDict(coerce_numbers_to_str=True)

    issuer: values.IssuerUrl
    client_id: _Text
    client_secret: SecretStr
    allowed_domains: list[Domain] = []
    allowed_groups: list[_Text] = []
    groups_claim: _Text = "groups"
    roles: dict[_Text, _Text] = {}

    @model_validator(mode="after")
    def _restricts_who_signs_in(self) -> Self:
        if not (self.allowed_domains or self.allowed_groups):
            raise ValueError("needs allowed_domains or allowed_groups, or anybody could sign in")
        return self


class TracingSettings(Section):
    endpoint: values.WebhookUrl
    sample_ratio: Annotated[float, Field(ge=0, le=1)] = 1.0


class HistorySettings(Section):
    retention: Duration = 30 * DAY
    max_calls: values.Count = 5_000_000


class LogSettings(Section):
    level: Literal["debug", "info", "warning", "error"] = "info"
    format: Literal["auto", "json", "text"] = "auto"
    access: bool = True


class Settings(Section):
    listen: values.Listen = Endpoint("127.0.0.1", 8700)
    admin_listen: values.Listen = Endpoint("127.0.0.1", 8701)
    ops_listen: values.Listen | None = None
    public_url: PublicUrl | None = None
    admin_public_url: SiteUrl | None = None
    workers: Annotated[int, Field(ge=1, le=256)] = 1
    tls: TlsSettings | None = None
    admin_tls: TlsSettings | None = None
    data_dir: Annotated[Path, AfterValidator(Path.expanduser)] = Path("keyturn-data")
    database_url: values.DatabaseUrl | None = None
    prepared_statements: bool = True
    redis_url: values.RedisUrl | None = None
    secret: values.LongSecret | None = Field(None, validate_default=True)
    previous_secrets: list[values.LongSecret] = []
    keep_encrypted_secrets: bool = False
    login_lifetime: Timeout = 8 * HOUR
    admin_key: values.KeySecret | None = None
    environments: Annotated[list[Environment], Field(min_length=1)] = list(ENVIRONMENTS)
    trusted_proxies: list[values.Network] = []
    upstreams: dict[UpstreamName, UpstreamSettings] = {}
    aliases: dict[values.ModelName, Alias] = {}
    prices: Prices = {}
    currency: Annotated[str, values.matching(r"\S{1,12}", "a short label such as USD")] = "USD"
    webhooks: list[WebhookSettings] = []
    routes: list[RouteSettings] = []
    unlisted_routes: Literal["deny", "allow"] = "deny"
    jwt: JwtSettings = JwtSettings()
    forward_auth: ForwardAuthSettings | None = None
    oidc: OidcSettings | None = None
    trusted_issuers: dict[UpstreamName, IssuerSettings] = {}
    clients: ClientSettings = ClientSettings()
    llm: LlmSettings = LlmSettings()
    hourly_usage_retention: Timeout = 90 * DAY
    history: HistorySettings = HistorySettings()
    key_cache: KeyCacheSettings = KeyCacheSettings()
    limiter_outage: Literal["local", "deny"] = "local"
    quota_status: Annotated[Literal[429, 402], BeforeValidator(values.as_number)] = 429
    stale_grace: Duration = 60
    drain_delay: Duration = 1
    drain_timeout: Duration = 30
    compat: CompatSettings = CompatSettings()
    log: LogSettings = LogSettings()
    tracing: TracingSettings | None = None

    @property
    def embedded(self) -> bool:
        return self.database_url is None and self.redis_url is None

    @property
    def default_upstream(self) -> str | None:
        return _default_of(self.upstreams)

    @property
    def chooses_by_model(self) -> bool:
        return bool(self.aliases) or any(upstream.models for upstream in self.upstreams.values())

    @property
    def has_prices(self) -> bool:
        return bool(self.prices) or any(
            upstream.prices or upstream.provider or upstream.fallback_price
            for upstream in self.upstreams.values()
        )

    # Checks across settings are field validators, which run even when other fields are wrong.

    @field_validator("secret")
    @classmethod
    def _fleet_shares_a_secret(cls, secret: object, info: ValidationInfo) -> object:
        if secret is None and info.data.get("database_url"):
            raise ValueError("needed with database_url, and the same for every process")
        return secret

    @field_validator("upstreams")
    @classmethod
    def _upstreams_fit(cls, upstreams: dict[str, UpstreamSettings], info: ValidationInfo) -> object:
        taken: dict[str, str] = {}
        problems: Problems = {}
        for name, upstream in upstreams.items():
            prefix = upstream.prefix
            if prefix and (first := taken.setdefault(prefix.lower(), name)) != name:
                problems[name, "prefix"] = f"{first} and {name} have the same `prefix`"
            if upstream.max_concurrent and upstream.max_concurrent < info.data.get("workers", 1):
                message = "is shared out among the workers, so it cannot be less than `workers`"
                problems[name, "max_concurrent"] = message
        raise_if_any(problems)
        return upstreams

    @field_validator("aliases")
    @classmethod
    def _aliases_have_upstreams(cls, aliases: dict[str, Alias], info: ValidationInfo) -> object:
        upstreams = info.data.get("upstreams")
        problems: Problems = {
            (name, at, "upstream"): f"expected one of {', '.join(upstreams)}"
            for name, targets in aliases.items()
            for at, target in enumerate(targets)
            if upstreams and target.upstream not in upstreams
        }
        for name, targets in aliases.items():
            if targets[-1].max_wait is not None:
                problems[name, len(targets) - 1, "max_wait"] = "has no next target to go to"
        raise_if_any(problems)
        return aliases

    @field_validator("webhooks")
    @classmethod
    def _webhooks_differ(cls, webhooks: list[WebhookSettings]) -> object:
        ids = [webhook.id for webhook in webhooks]
        repeats = [at for at, id in enumerate(ids) if id in ids[:at]]
        raise_if_any({(at, "url"): "is listed twice; join their events" for at in repeats})
        return webhooks

    @field_validator("routes")
    @classmethod
    def _routes_have_upstreams(cls, routes: list[RouteSettings], info: ValidationInfo) -> object:
        upstreams = info.data.get("upstreams")
        if upstreams:  # the admin app needs none
            default = _default_of(upstreams)
            paths = [route.path for route in routes if (route.upstream or default) not in upstreams]
            if paths:
                names = ", ".join(upstreams)
                raise ValueError(f"set `upstream` to one of {names} for {', '.join(paths)}")
        return routes

    @field_validator("unlisted_routes")
    @classmethod
    def _unlisted_has_an_upstream(cls, policy: str, info: ValidationInfo) -> str:
        upstreams = info.data.get("upstreams")
        if policy == "allow" and upstreams and _default_of(upstreams) is None:
            raise ValueError(f"`allow` needs an upstream named {DEFAULT_UPSTREAM}")
        return policy

    @field_validator("oidc")
    @classmethod
    def _oidc_has_a_redirect_url(cls, section: object, info: ValidationInfo) -> object:
        if section is not None and info.data.get("admin_public_url", "") is None:
            raise ValueError("needs admin_public_url, to which the provider sends people back")
        return section

    @field_validator("forward_auth")
    @classmethod
    def _forward_auth_has_proxies(cls, section: object, info: ValidationInfo) -> object:
        if section is not None and info.data.get("trusted_proxies") == []:
            raise ValueError("only trusted_proxies may use it, and there are none")
        return section


def _default_of(upstreams: dict[str, UpstreamSettings]) -> str | None:
    if len(upstreams) == 1:
        return next(iter(upstreams))
    return DEFAULT_UPSTREAM if DEFAULT_UPSTREAM in upstreams else None
