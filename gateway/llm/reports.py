"""Reads usage from one document or event, in any vendor's format."""

import re
from typing import Any

from gateway.domain.calls import Usage
from gateway.llm.estimates import LARGEST_COUNT

# Only an event with one of these can hold usage. Inside a string, their quotes would be escaped.
MAY_REPORT = re.compile(
    rb'"(?:usage"\s*:\s*\{|done"\s*:\s*true|tokens_predicted"|error"\s*:\s*["{])'
)
_NATIVE = ("prompt_eval_count", "eval_count", "tokens_evaluated", "tokens_predicted")
FIELDS = frozenset({"model", "type", "usage", "done", "stop", "error", *_NATIVE})
ENVELOPES = ("response", "message")  # of Responses events, and of Anthropic's `message_start`

_INPUTS = ("prompt_tokens", "input_tokens", "prompt_eval_count", "tokens_evaluated")
_CACHED_INPUTS = ("cache_creation_input_tokens", "cache_read_input_tokens")
_OUTPUTS = ("completion_tokens", "output_tokens", "eval_count", "tokens_predicted")
_ENVELOPE_OF = {
    "message_start": "message",
    "response.completed": "response",
    "response.incomplete": "response",
    "response.failed": "response",
}


def usual_usage(document: dict[str, Any]) -> Usage | None:
    """What `Report` would make of a plain answer's usage, if that has the commonest form."""
    try:
        usage = document["usage"]
        given, made = usage["prompt_tokens"], usage["completion_tokens"]
        if type(given) is type(made) is int and given >= 0 and made >= 0:
            is_whole = usage["total_tokens"] == given + made <= LARGEST_COUNT
            return Usage(given, made, False) if is_whole else None
    except (KeyError, TypeError):
        pass
    return None


class Report:
    """What the upstream has said so far. Counts are running totals, so later ones overwrite."""

    __slots__ = ("_counts", "failed", "is_final")

    def __init__(self) -> None:
        self.is_final = False
        self.failed = False
        self._counts: dict[str, int] = {}

    def tokens(self) -> tuple[int | None, int | None]:
        """Input and output. None is unreported."""
        counts, given, made = self._counts, None, None
        for name in _INPUTS:
            if name in counts:
                given = counts[name]
                if name == "input_tokens":
                    given += sum(counts.get(it, 0) for it in _CACHED_INPUTS)
                break
        for name in _OUTPUTS:
            if name in counts:
                made = counts[name]
                break
        if (total := counts.get("total_tokens")) is None:
            return given, made
        given = max(0, total - (made or 0)) if given is None else given
        return given, max(made or 0, total - given)  # some servers count reasoning only there

    def read(self, document: dict[str, Any], is_event: bool) -> bool:
        """Whether the document held usage."""
        kind = document.get("type")
        envelope = _ENVELOPE_OF.get(kind) if is_event and isinstance(kind, str) else None
        holder = document.get(envelope) if envelope else document
        usage = holder.get("usage") if isinstance(holder, dict) else None
        counts = _counts_in(usage if isinstance(usage, dict) else document, isinstance(usage, dict))
        if document.get("done") is True:  # Ollama leaves out a zero
            counts = {"prompt_eval_count": 0, "eval_count": 0, **counts}
        self.failed = self.failed or bool(document.get("error"))
        choices = document.get("choices") if is_event else None
        if not counts or (choices and not any(counts.values())):  # a placeholder
            return False
        self._counts.update(counts)
        running = kind == "message_start" or document.get("stop") is False or _goes_on(choices)
        self.is_final = not (is_event and running)
        return True


def _counts_in(source: dict[str, Any], is_usage: bool) -> dict[str, int]:
    names = source if is_usage else _NATIVE
    return {
        name: count
        for name in names
        if type(count := source.get(name)) is int and 0 <= count <= LARGEST_COUNT
    }


def _goes_on(choices: Any) -> bool:
    return isinstance(choices, list) and not all(
        isinstance(choice, dict) and choice.get("finish_reason") for choice in choices
    )
