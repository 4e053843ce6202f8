"""For each kind of call: where it names its model, and what it costs."""

from dataclasses import dataclass, field, replace
from enum import Enum, auto

from gateway.domain.paths import readings
from gateway.domain.routes import WEBSOCKET, Route


class Place(Enum):
    NOWHERE = auto()
    JSON = auto()
    FORM = auto()  # a multipart field, or JSON if the content type says so
    PATH = auto()
    LISTING = auto()  # the answer is a list of models


class Cost(Enum):
    FREE = auto()
    AS_REPORTED = auto()  # no estimate is possible from the request
    INPUT = auto()
    INPUT_AND_OUTPUT = auto()


@dataclass(frozen=True, slots=True)
class Api:
    model_in: Place = Place.NOWHERE
    cost: Cost = Cost.FREE
    caps: tuple[str, ...] = ()  # the fields that cap the output
    takes_stream_options: bool = False
    repeats_output: bool = False  # its streams say each text again when it is done
    takes_name: bool = False  # `name` may stand in for `model`
    blind_spot: str | None = None  # what the gateway cannot see, so that no rule can apply
    is_metered: bool = field(init=False)
    is_estimated: bool = field(init=False)  # where the upstream reports nothing

    def __post_init__(self) -> None:
        object.__setattr__(self, "is_metered", self.cost is not Cost.FREE)
        object.__setattr__(self, "is_estimated", self.cost in (Cost.INPUT, Cost.INPUT_AND_OUTPUT))


def _generating(*caps: str) -> Api:
    return Api(Place.JSON, Cost.INPUT_AND_OUTPUT, caps)


NO_MODEL = Api()
UNKNOWN = Api(Place.FORM, Cost.AS_REPORTED)
_OPENAI = replace(_generating("max_completion_tokens", "max_tokens"), takes_stream_options=True)
_PRIVATE_TRAFFIC = Api(blind_spot="what is done with the access that this call gives")

_POSTS_BY_API = {
    _OPENAI: "/v1/chat/completions /chat/completions /v1/completions",
    _generating("max_tokens"): "/v1/messages",
    _generating("max_completion_tokens", "max_tokens"): "/invocations",
    replace(_generating("max_output_tokens"), repeats_output=True): (
        "/v1/responses /v1/responses/compact /responses"
    ),
    _generating("options"): "/api/chat /api/generate",
    _generating("n_predict", "max_tokens"): "/completion /completions /infill",
    Api(Place.JSON, Cost.INPUT): (
        "/v1/embeddings /embeddings /embedding /v2/embed /pooling /api/embed /api/embeddings "
        "/v1/rerank /v2/rerank /rerank /v1/score /score /classify"
    ),
    Api(Place.JSON, Cost.AS_REPORTED): "/v1/images/generations /v1/audio/speech /v1/moderations",
    UNKNOWN: (
        "/v1/images/edits /v1/images/variations /v1/audio/transcriptions /v1/audio/translations"
    ),
    Api(Place.JSON): (
        "/tokenize /detokenize /apply-template /v1/messages/count_tokens /v1/responses/input_tokens"
    ),
    Api(Place.JSON, takes_name=True): "/api/show",
    Api(blind_spot="the calls in a batch"): "/v1/batches /v1/messages/batches",
    Api(blind_spot="what a training job uses"): "/v1/fine_tuning/jobs",
    _PRIVATE_TRAFFIC: "/v1/realtime/client_secrets /cors-proxy",
}
_POSTS = {path: api for api, paths in _POSTS_BY_API.items() for path in paths.split()}
_PATH_LIKE = {
    "chat": "/v1/chat/completions",
    "messages": "/v1/messages",
    "responses": "/v1/responses",
    "ollama": "/api/chat",
    "llama.cpp": "/completion",
    "embeddings": "/v1/embeddings",
}

_LISTING = Api(Place.LISTING)
_LISTING_PATHS = frozenset({"/v1/models", "/models", "/api/tags", "/api/ps"})
_ONE_MODEL = Api(Place.PATH)
_SOCKET = Api(blind_spot="the messages on a WebSocket")
_MODEL_FREE_SCOPES = ("mcp", "stored", "operator")


def api_of(route: Route, method: str, path: str) -> Api:
    if route.like == "none":
        return NO_MODEL
    if method == WEBSOCKET:
        return _SOCKET
    if api := _by_path(method, _PATH_LIKE[route.like] if route.like else path):
        return api
    # A configured route such as /v1/* lets other spellings of a known path through.
    for reading in sorted(readings(path)):
        if api := _by_path(method, reading.lower().rstrip("/")):
            return api
    return NO_MODEL if route.scopes[0] in _MODEL_FREE_SCOPES else UNKNOWN


def _by_path(method: str, path: str) -> Api | None:
    if method == "POST":
        return _POSTS.get(path)
    if method in ("GET", "HEAD") and path.rstrip("/") in _LISTING_PATHS:
        return _LISTING
    return _ONE_MODEL if path.startswith("/v1/models/") else None
