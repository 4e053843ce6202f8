"""Advice for a client whose base URL has too little in it, or too much."""

from gateway.llm.apis.table import is_built_in

_MAX_SEGMENTS = 12


def if_too_short(method: str, path: str) -> str | None:
    if not is_built_in(method, "/v1" + path):
        return None
    return "Add /v1 to the end of your client's base URL."


def for_unknown_path(method: str, path: str) -> str | None:
    """Returns advice that quotes only built-in routes, since a client's path could hold a key."""
    if advice := if_too_short(method, path):
        return f"This looks like a call to {method} /v1{_shown(path)}. {advice}"
    segments = [part for part in path.split("/") if part][-_MAX_SEGMENTS:]
    for start in range(len(segments)):
        rest = "/" + "/".join(segments[start:])
        for meant in ("/v1" + rest, rest):
            if is_built_in(method, meant):
                return (
                    f"This looks like a call to {method} {_shown(meant)}, with too much before it. "
                    "Shorten your client's base URL. It ends in /v1 only for OpenAI's API. "
                    "If the path is right, the operator can add it to routes."
                )
    return None


def _shown(path: str) -> str:
    return "/".join(part if len(part) < 24 else "…" for part in path.split("/"))
