"""Says in plain words what happened to a call. The console and the commands share it."""

from collections.abc import Mapping
from typing import Any

Call = Mapping[str, Any]  # as the API gives it


def spell_time(ms: float) -> str:
    if ms < 1000:
        return f"{ms:.0f} ms" if ms >= 10 else f"{ms:.1f} ms"
    if ms < 60_000:
        return f"{ms / 1000:.1f} s"
    minutes, seconds = divmod(int(ms / 1000), 60)
    return f"{minutes} min {seconds} s" if minutes < 60 else f"{minutes // 60} h {minutes % 60} min"


def what_happened(call: Call) -> str:
    upstream = f"upstream {call['upstream']}" if call["upstream"] else "upstream"
    took, status = spell_time(call["duration_ms"]), call["status"]
    has_begun = call["first_byte_ms"] is not None
    match call["outcome"] or call["state"]:
        case "queued":
            story = f"It began {took} ago, and is waiting for a free slot."
        case "running":
            doing = "is responding" if has_begun else "has yet to respond"
            story = f"It began {took} ago, and the {upstream} {doing}."
        case "ok" if call["tries"]:
            story = f"The {upstream} served it in {took}."
        case "ok":
            story = "Keyturn allowed it, and sent nothing to a server itself."
        case "refused" if call["tries"]:
            story = f"Keyturn stopped it with the code {call['code']}, {_stage(call)}."
        case "refused":
            story = f"Keyturn refused it with the code {call['code']}, so no server got it."
        case "cancelled":
            story = f"Its owner or an admin cancelled it after {took}, {_stage(call)}."
        case "abandoned":
            story = f"The client gave up after {took}, {_stage(call)}."
        case _ if not has_begun:
            story = f"The {upstream} gave no response, so Keyturn sent the client a {status}."
        case _ if status >= 400:
            story = f"The {upstream} responded with an error, which had the status {status}."
        case _ if call["code"]:
            story = f"The {upstream} began to respond, and broke off after {took}."
        case _:
            story = f"The {upstream} began to respond, and then reported an error."
    return f"{story} This was the last of {call['tries']} tries." if call["tries"] > 1 else story


def where_the_time_went(call: Call) -> dict[str, float]:
    """Returns milliseconds by stage, in order. They add up to the call's duration."""
    total, queued = call["duration_ms"], call["queue_ms"] or 0
    if call["state"] == "queued":
        queued = total
    first_byte = total if call["first_byte_ms"] is None else call["first_byte_ms"]
    stages = {
        "Waiting in the queue": queued,
        "Waiting for the server" if call["tries"] else "In Keyturn": first_byte - queued,
        "Receiving the response": total - first_byte,
    }
    return {stage: ms for stage, ms in stages.items() if ms > 0}


def _stage(call: Call) -> str:
    if call["first_byte_ms"] is not None:
        return "in the middle of the response"
    if call["tries"]:
        return "while it waited for the server to respond"
    return "before it was sent" if call["queue_ms"] is None else "while it waited in the queue"
