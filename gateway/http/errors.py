"""Errors at the level of HTTP."""


class HttpError(Exception):
    """Its status says who is to blame. Neither text ever quotes a request, which may hold a key."""

    def __init__(self, status: int, message: str | None = None, cause: str | None = None) -> None:
        super().__init__(message or cause)
        self.status = status
        self.message = message  # for the client
        self.cause = cause  # for the operator
