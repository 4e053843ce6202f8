"""Edits a request so that its server generates at most so many tokens."""

from contextlib import suppress
from typing import Any

import orjson

from gateway.domain.errors import Code, Refusal
from gateway.llm.apis.terms import Api, part
from gateway.llm.json.editor import ObjectEditor
from gateway.llm.request.fields import copies_asked

_SMALLEST_THINKING_BUDGET = {"thinking.budget_tokens": 1024}  # Anthropic refuses less


def cap_output(editor: ObjectEditor, api: Api, cap: int, obeyed: tuple[str, ...]) -> None:
    """Leaves a cap in each `obeyed` field, and lowers any other that the request has."""
    answers = _answers(editor, api)
    if not (most := cap // answers):
        raise cannot_cap(f"This call asks for {answers} answers, which is more than that.", cap)
    asked = {path: _value(editor, path) for path in (*obeyed, *api.caps, *api.other_caps)}
    # Zero and less mean no cap to some servers, and text may be read as a number.
    fitting = {
        path: value for path, value in asked.items() if type(value) is int and 0 < value <= most
    }
    lowest = min(fitting.values(), default=most)
    for path, value in asked.items():
        if path not in fitting and (path in obeyed or value is not None):
            editor.set(path, b"%d" % lowest)
    if "max_completion_tokens" in obeyed:  # the providers that need it refuse a call with both
        editor.drop("max_tokens")
    for path in api.thinking_budgets:
        _fit_thinking(
            editor, path, fitting.get(obeyed[0], lowest), was_lowered=obeyed[0] not in fitting
        )
    _cap_fallbacks(editor, most, cap)


def cannot_cap(problem: str, cap: int) -> Refusal:
    message = f"This API key may have at most {cap} tokens generated in a call. {problem}"
    return Refusal(Code.RULE_NOT_ENFORCEABLE, message, param="max_output_tokens")


def _answers(editor: ObjectEditor, api: Api) -> int:
    copies = [copies_asked(path, value) for path in api.copies if (value := _value(editor, path))]
    prompts = 1
    for path in api.prompt_lists:
        if (text := editor.get(path)) and text.startswith(b"["):
            # A list of numbers is one prompt, in tokens.
            prompts = max(prompts, sum(type(item) is not int for item in _value(editor, path)))
    return max([1, *copies]) * prompts


def _fit_thinking(editor: ObjectEditor, path: str, cap: int, *, was_lowered: bool) -> None:
    """Thinking counts towards the cap, so a quarter of that is left for the answer."""
    budget, least = _value(editor, path), _SMALLEST_THINKING_BUDGET.get(path, 0)
    if not (was_lowered and type(budget) is int and budget >= cap):
        return
    if least < cap:
        editor.set(path, b"%d" % max(least, cap * 3 // 4))
    else:
        editor.drop(path.partition(".")[0])


def _cap_fallbacks(editor: ObjectEditor, most: int, cap: int) -> None:
    """Each of Anthropic's fallbacks may have a cap of its own, in place of the request's."""
    fallbacks = _value(editor, "fallbacks")
    for fallback in map(part, fallbacks if isinstance(fallbacks, list) else ()):
        own = fallback.get("max_tokens")
        if own is not None and not (type(own) is int and 0 < own <= most):
            raise cannot_cap("Lower the max_tokens of each fallback, or leave it out.", cap)


def _value(editor: ObjectEditor, path: str) -> Any:
    if (text := editor.get(path)) is None:
        return None
    with suppress(ValueError):
        return orjson.loads(text)
    raise Refusal(Code.BAD_REQUEST, f"'{path}' is not valid JSON.", param=path)
