"""The kinds of value that settings take. No error message repeats the value: it may be secret."""

import fnmatch
import re
from base64 import b64decode
from contextlib import suppress
from dataclasses import dataclass
from ipaddress import ip_address
from pathlib import Path
from typing import Annotated, NamedTuple
from urllib.parse import unquote, urlsplit

import orjson
from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    PlainValidator,
    SecretStr,
    ValidationInfo,
)

from gateway.config.files import Quoted, is_json_literal
from gateway.config.shape import suggestion
from gateway.domain.addresses import normalize_network
from gateway.domain.events import EVENT_TYPES
from gateway.domain.models import LONGEST_MODEL
from gateway.domain.money import parse_amount
from gateway.domain.spellings import parse_count
from gateway.domain.times import parse_duration

_SIZE_UNITS = {"": 1, "k": 2**10, "m": 2**20, "g": 2**30, "t": 2**40}
_MIN_SECRET_SIZE = 32
_MIN_SIGNING_KEY_SIZE = 16

_FIELDS_THAT_CALLS_DECIDE = ("model.", "stream.", "stream_options.include_usage.")

AUTO = "auto"


class Endpoint(NamedTuple):
    host: str
    port: int

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"


@dataclass(frozen=True, slots=True)
class UpstreamAddress:
    endpoint: Endpoint | None  # None for a unix socket
    socket_path: str | None
    tls: bool
    authority: str
    base_path: str
    version: str = ""  # the end of that path, if it stands in place of the clients' /v1

    @property
    def origin(self) -> str:
        return f"{'https' if self.tls else 'http'}://{self.authority}"

    def target_for(self, target: str) -> str:
        """Puts the base path before a request's target."""
        return self.base_path + target.removeprefix(self.replaced_in(target))

    def replaced_in(self, target: str) -> str:
        """The start of a request's target that the base path stands in place of, if any."""
        own = self.version and re.match(rf"(?:{self.version}|/v1)(?=[/?]|$)", target)
        return own[0] if own else ""

    def __str__(self) -> str:
        if self.socket_path:
            return f"unix://{self.socket_path}"
        return self.origin + self.base_path


def _endpoint(value: object) -> Endpoint:
    match = re.fullmatch(r"(?:(?:\[(.+)\]|([^:/\s]*)):)?([0-9]{1,5})", str(value).strip())
    if match is None or int(match[3]) > 65535:
        raise ValueError("expected host:port, such as 127.0.0.1:8700 or [::]:8700")
    return Endpoint(match[1] or match[2] or "127.0.0.1", int(match[3]))


def _upstream_address(value: object) -> UpstreamAddress:
    text = str(value).strip()
    if match := re.fullmatch(r"unix:(?://)?(/.+)", text):
        return UpstreamAddress(None, unquote(match[1]), False, "localhost", "")
    expected = "expected http://host:port, https://host or unix:///path/to.sock"
    try:
        url = urlsplit(text)
        port = url.port
    except ValueError:
        raise ValueError(expected) from None
    if url.scheme not in ("http", "https") or not url.hostname or re.search(r"[^!-~]", text):
        raise ValueError(expected)
    if "@" in url.netloc or url.query or url.fragment:
        raise ValueError("takes no user, password or query; put a secret in `credential`")
    tls = url.scheme == "https"
    # SDK users type the base URL that they know. Clients send the /v1 themselves.
    base_path = url.path.rstrip("/").removesuffix("/v1")
    # Gemini and DeepInfra have OpenAI's API at /openai, after their own version.
    version = re.search(
        r"/v(?!1$)[0-9]+(?:(?:alpha|beta)[0-9]*)?(?:/openai)?$", url.path.rstrip("/")
    )
    endpoint = Endpoint(url.hostname, port or (443 if tls else 80))
    return UpstreamAddress(
        endpoint, None, tls, url.netloc, base_path, version[0] if version else ""
    )


def _upstream_addresses(value: object) -> tuple[UpstreamAddress, ...]:
    """Parses one or more URLs. A variable gives its list as text, and a path may hold a comma."""
    if isinstance(value, str):
        listed = re.fullmatch(r"\s*\[(.*)\]\s*", value, re.DOTALL)
        text = (listed[1] if listed else value).strip()
        texts = re.split(r"""[,\s]+(?=["']?(?:https?|unix):)""", text)
        value = [url.strip("\"' ") for url in texts] if listed else texts
    addresses = tuple(map(_upstream_address, value if isinstance(value, list | tuple) else [value]))
    if not addresses or len(set(addresses)) < len(addresses):
        raise ValueError("expected an address, or a list of different ones")
    return addresses


def _served_models(value: object) -> tuple[str, ...] | str:
    if isinstance(value, str):
        value = [name.strip().strip("\"'") for name in value.strip().strip("[]").split(",")]
    if not isinstance(value, list | tuple) or not value:
        raise ValueError("expected auto, or a list of names and patterns")
    if any(str(name).lower() == AUTO for name in value[:1]) and len(value) == 1:
        return AUTO
    return tuple(map(_model_name, value))


def _model_name(value: object) -> str:
    if not (isinstance(value, str) and 0 < len(value) <= LONGEST_MODEL and value.isprintable()):
        raise ValueError("expected a model's name, in quotes if it looks like a number")
    return value


def _field_path(value: object) -> str:
    if not (isinstance(value, str) and value.isprintable() and all(value.split("."))):
        raise ValueError("expected a field's name, or a path such as options.num_ctx")
    path = value.casefold()
    if path == "stream_options" or f"{path}.".startswith(_FIELDS_THAT_CALLS_DECIDE):
        raise ValueError(
            "the model, stream and the usage option cannot be edited; for a model, use an alias"
        )
    return value


def _typed(value: object) -> object:
    """Reads numbers and booleans, which YAML and the environment leave as text."""
    if isinstance(value, dict):
        return {str(name): _typed(item) for name, item in value.items()}
    if isinstance(value, list):
        return list(map(_typed, value))
    if isinstance(value, Quoted):
        return str(value)
    if not (isinstance(value, str) and is_json_literal(value)):
        return value
    if value.isalpha():
        return value.lower() == "true"
    return int(value) if value.lstrip("+-").isdigit() else float(value)


def _field_value(written: object) -> object:
    value = _typed(written)
    try:
        orjson.dumps(value, option=orjson.OPT_PASSTHROUGH_DATETIME)
    except TypeError:
        raise ValueError("expected a value that JSON can hold") from None
    return value


def _size(value: object) -> int:
    match = re.fullmatch(r"([0-9]+(?:\.[0-9]+)?)\s*(?:([kmgt])i?)?b?", str(value).strip().lower())
    if match is None:
        raise ValueError("expected a size such as 64KB, 32MB or 2GB")
    return int(float(match[1]) * _SIZE_UNITS[match[2] or ""])


def _long_secret(secret: SecretStr) -> SecretStr:
    if len(secret.get_secret_value()) < _MIN_SECRET_SIZE:
        raise ValueError(f"needs {_MIN_SECRET_SIZE} characters or more; try `openssl rand -hex 32`")
    return secret


def _header_safe(secret: SecretStr) -> SecretStr:
    if not re.fullmatch(r"[!-~]([ -~]*[!-~])?", secret.get_secret_value()):
        raise ValueError("must be one line of printable ASCII, with no space at either end")
    return secret


def _readable(path: Path) -> Path:
    path = path.expanduser()
    try:
        path.open("rb").close()
    except OSError as error:
        raise ValueError(f"cannot read the file: {error.strerror}") from None
    return path


def _store_url(*schemes: str) -> AfterValidator:
    def check(url: SecretStr) -> SecretStr:
        try:
            parts = urlsplit(url.get_secret_value())
            hosts = [urlsplit("//" + host) for host in parts.netloc.rpartition("@")[2].split(",")]
            valid = parts.scheme in schemes and all(host.port != 0 for host in hosts)
        except ValueError:
            valid = False
        if not valid:
            raise ValueError(
                f"expected {schemes[0]}://user:password@host:port/database, "
                "with special characters in the password percent-encoded"
            )
        return url

    return AfterValidator(check)


def amount_in_currency(value: object, info: ValidationInfo) -> int | float:
    """Parses an amount, in the currency that the validation's context names."""
    return parse_amount(value, (info.context or {}).get("currency"))


def _provider(name: str) -> str:
    # Its data takes 20 MB, so it is loaded only for those who name a provider.
    from genai_prices.data import providers

    ids = [provider.id for provider in providers]
    if (name := {"gemini": "google"}.get(name.lower(), name.lower())) not in ids:
        hint = suggestion(name, ids) or ", such as openai"
        raise ValueError(f"expected a known provider{hint}")
    return name


def _webhook_url(url: SecretStr) -> SecretStr:
    with suppress(ValueError):
        parts = urlsplit(text := url.get_secret_value())
        is_http = parts.scheme in ("http", "https")
        if is_http and parts.hostname and parts.port != 0 and " " not in text:
            return url
    raise ValueError("expected an http:// or https:// URL")


def check_issuer_url(url: str) -> str:
    """Requires HTTPS except on loopback, since keys fetched over plain HTTP could be forged."""
    with suppress(ValueError):
        parts = urlsplit(url)
        host, is_plain = parts.hostname or "", parts.port != 0 and not re.search(r"[\s#]", url)
        is_local = parts.scheme == "http" and (host == "localhost" or ip_address(host).is_loopback)
        if host and is_plain and (parts.scheme == "https" or is_local):
            return url
    raise ValueError("expected an https:// URL, or an http:// one on loopback")


def signing_key_in(secret: SecretStr) -> bytes:
    """Decodes a webhook's signing key. Raises `ValueError`."""
    text = secret.get_secret_value()
    with suppress(ValueError):
        key = b64decode(text.removeprefix("whsec_").rstrip("=") + "==")
        if re.fullmatch(r"whsec_[A-Za-z0-9+/]+=*", text) and len(key) >= _MIN_SIGNING_KEY_SIZE:
            return key
    raise ValueError("expected whsec_ and base64; try `echo whsec_$(openssl rand -base64 32)`")


def _event_pattern(pattern: str) -> str:
    if not fnmatch.filter(EVENT_TYPES, pattern):
        hint = suggestion(pattern, EVENT_TYPES) or ", such as budget.*"
        raise ValueError(f"expected an event{hint}")
    return pattern


def _count(value: object) -> object:
    with suppress(ValueError):
        return parse_count(value)
    return value


def as_number(value: object) -> object:
    """Converts a variable's text to an int, for a setting whose choices are numbers."""
    return int(value) if isinstance(value, str) and value.strip().isdecimal() else value


def matching(pattern: str, expected: str) -> AfterValidator:
    def check(text: str) -> str:
        if not re.fullmatch(pattern, text):
            raise ValueError(f"expected {expected}")
        return text

    return AfterValidator(check)


Duration = Annotated[float, BeforeValidator(lambda value: parse_duration(str(value)))]
Timeout = Annotated[Duration, Field(gt=0)]
Size = Annotated[int, BeforeValidator(_size), Field(gt=0, le=2**50)]
Count = Annotated[int, BeforeValidator(_count), Field(gt=0, le=10**9)]
Listen = Annotated[Endpoint, PlainValidator(_endpoint)]
UpstreamUrls = Annotated[tuple[UpstreamAddress, ...], PlainValidator(_upstream_addresses)]
ServedModels = Annotated[tuple[str, ...] | str, PlainValidator(_served_models)]  # or AUTO
FieldPath = Annotated[str, PlainValidator(_field_path)]
FieldValue = Annotated[object, PlainValidator(_field_value)]
ModelName = Annotated[str, PlainValidator(_model_name)]
Amount = Annotated[int | float, PlainValidator(amount_in_currency)]
Provider = Annotated[str, AfterValidator(_provider)]
WebhookUrl = Annotated[SecretStr, AfterValidator(_webhook_url)]
IssuerUrl = Annotated[str, AfterValidator(check_issuer_url)]
WebhookSecret = Annotated[SecretStr, AfterValidator(lambda text: signing_key_in(text) and text)]
EventPattern = Annotated[str, AfterValidator(_event_pattern)]
Network = Annotated[str, AfterValidator(normalize_network)]
LongSecret = Annotated[SecretStr, AfterValidator(_long_secret)]
HeaderSecret = Annotated[SecretStr, AfterValidator(_header_safe)]
KeySecret = Annotated[HeaderSecret, AfterValidator(_long_secret)]
ReadableFile = Annotated[Path, AfterValidator(_readable)]
DatabaseUrl = Annotated[SecretStr, _store_url("postgresql", "postgres")]
RedisUrl = Annotated[
    SecretStr,
    _store_url(*(f"redis{s}{kind}" for kind in ("", "+sentinel", "+cluster") for s in ("", "s"))),
]
_RESERVED = (
    r"host|content-.*|transfer-encoding|connection|upgrade|te|expect|x-forwarded-.*|x-request-id"
)
_HEADER_NAME = rf"(?ai)(?!(?:{_RESERVED})$)[\w-]+"
HeaderName = Annotated[
    str, matching(_HEADER_NAME, "a header that has no other job, such as X-API-Key")
]
