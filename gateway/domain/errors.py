"""The catalogue of refusals, shared by the gateway and the admin app."""

import math
from enum import Enum, unique
from typing import Any

# What is left of a limit, the limit, and the seconds until more is allowed.
Allowance = tuple[int, int, int]
Allowances = tuple[Allowance | None, Allowance | None]  # for requests, and for tokens


@unique
class Code(Enum):
    """A reason to refuse: its HTTP status, and a message that says what to do next."""

    BAD_REQUEST = 400, "The request is not valid HTTP. Check the client that sent it."
    MISSING_KEY = 401, "Send an API key in X-API-Key or as Authorization: Bearer <key>."
    INVALID_KEY = 401, "This API key is not known here. Check that it was copied whole."
    INVALID_LOGIN = 401, "The username or password is wrong, or the login has ended. Log in again."
    KEY_EXPIRED = 401, "This API key has expired. Ask for a new one."
    KEY_DISABLED = 401, "This API key is disabled. Ask an admin to enable it."
    KEY_REVOKED = 401, "This API key was revoked. Ask for a new one."
    IP_NOT_ALLOWED = 401, "This API key is tied to other addresses. Call from one of them."
    SCOPE_DENIED = 403, "This API key lacks the scope for this route. Use one that has it."
    REFERRER_NOT_ALLOWED = 403, "This API key is tied to certain sites. Call from one of them."
    PROJECT_DENIED = 403, "This route belongs to another project. Use a key of that project."
    MODEL_DENIED = 403, "This API key may not use this model. GET /v1/models lists those it may."
    MODEL_NOT_PRICED = (
        403,
        "A budget applies, and this call has no price. Ask the operator for one.",
    )
    TOOL_DENIED = 403, "This API key may not use this tool. tools/list shows those it may."
    PERMISSION_DENIED = 403, "You lack the permission for this. Ask an admin."
    PROXY_NOT_TRUSTED = 403, "Only proxies may ask here. Add this one to trusted_proxies."
    RULE_NOT_ENFORCEABLE = 403, "This API key has rules that cannot be applied to this call."
    ROUTE_NOT_FOUND = 404, "No route has this method and path. Check both, or add it to routes."
    NOT_FOUND = 404, "There is nothing at this address. Check the path and the id."
    MODEL_NOT_FOUND = (
        404,
        "No server here has this model. GET /v1/models lists those that are served.",
    )
    METHOD_NOT_ALLOWED = 405, "This path does not take this method. See the Allow header."
    REQUEST_TIMEOUT = 408, "The request arrived too slowly. Send it again."
    CONFLICT = 409, "This cannot be done in the present state. The message says what to change."
    CANCELLED = 410, "This call was cancelled by its owner or an admin. Ask them before retrying."
    PRECONDITION_FAILED = 412, "This has changed since you read it. Read it again, then retry."
    BODY_TOO_LARGE = 413, "The request body is too large. Send a smaller one."
    RATE_LIMITED = 429, "The rate limit is reached. Wait for Retry-After, then try again."
    TOO_MANY_CONCURRENT = 429, "Too many calls are in flight. Try again when one has ended."
    QUOTA_EXCEEDED = 429, "A quota or a budget is spent. Wait for it to reset or ask for more."
    HEADERS_TOO_LARGE = 431, "The request has too many or too large headers. Send less."
    INTERNAL_ERROR = 500, "Keyturn failed. Its log has the cause under this request id."
    UPSTREAM_FAILED = 502, "The upstream server failed. Try again, or tell the operator."
    STORE_UNAVAILABLE = 503, "A store that Keyturn needs is unreachable. Try again shortly."
    ISSUER_UNAVAILABLE = 503, "The identity provider is unreachable. Try again shortly."
    OVERLOADED = 503, "The gateway is at capacity. Try again shortly."
    UPSTREAM_TIMEOUT = 504, "The upstream server took too long. Try again, or ask for less."

    def __init__(self, status: int, message: str) -> None:
        self.status = status
        self.message = message
        self.label = self.name.lower()


UPSTREAM_ERRORS = Code.UPSTREAM_FAILED, Code.UPSTREAM_TIMEOUT

# The names that the Anthropic SDK knows; the OpenAI SDK takes any.
_ERROR_TYPES = {
    401: "authentication_error",
    403: "permission_error",
    404: "not_found_error",
    429: "rate_limit_error",
}
_LONGEST_WAIT = 12 * 3600  # some clients sleep for all of it, even weeks


class Refusal(Exception):
    """Ends a request with an answer from the catalogue. The message never holds a secret."""

    def __init__(
        self,
        code: Code,
        message: str | None = None,
        *,
        param: str | None = None,
        retry_after: float = 1.0,
        cause: str | None = None,
        status: int | None = None,
        is_only_reserved: bool = False,
    ) -> None:
        # Clients are told to give up at a spent quota, but not at one that calls in flight hold.
        self.is_spent = code is Code.QUOTA_EXCEEDED and not is_only_reserved
        self.status = status or code.status
        self.cause = cause  # for the log, not for the client
        self.code = code
        self.message = message or code.message
        self.param = param
        self.retry_after = retry_after
        # A limit's refusal says what is left, and which end user it is recorded under.
        self.allowances: Allowances | None = None
        self.end_user = ""
        self.resets_at: int | None = None  # of a spent quota, unless it never does
        super().__init__(self.message)

    def body(self, request_id: str) -> dict[str, Any]:
        label, status = self.code.label, self.code.status
        kind = _ERROR_TYPES.get(status, "invalid_request_error" if status < 500 else "api_error")
        error = {"type": kind, "code": label, "message": self.message, "param": self.param}
        return {"type": "error", "error": error, "request_id": request_id}

    def headers(self) -> dict[str, str]:
        if self.code.status == 401:
            return {"WWW-Authenticate": 'Bearer realm="keyturn"'}
        if self.code is Code.CANCELLED:
            return {"x-should-retry": "false"}
        if self.code.status not in (429, 503):
            return {}
        headers = {"Retry-After": str(min(max(1, math.ceil(self.retry_after)), _LONGEST_WAIT))}
        if self.is_spent:
            headers["x-should-retry"] = "false"
        return headers


class StoreUnavailable(Refusal):
    """SQL or Redis did not answer."""

    def __init__(self, cause: str | None) -> None:
        super().__init__(Code.STORE_UNAVAILABLE, cause=cause)


class SetupError(Exception):
    """Something that only the operator can mend. Shown as a message, with no traceback."""


class StoreUnfit(StoreUnavailable, SetupError):
    """An outage that waiting will not end. It stops a start, and is a 503 after that."""

    def __str__(self) -> str:
        return self.cause or self.message
