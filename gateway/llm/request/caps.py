"""Edits a request so that its server generates at most so many tokens."""

from contextlib import suppress
from typing import Any

import orjson

from gateway.domain.errors import Code, Refusal
from gateway.domain.keys import OutputCap
from gateway.domain.verdicts import WHO
from gateway.llm.apis.terms import Api, part
from gateway.llm.json.editor import ObjectEditor
from gateway.llm.request.fields import copies_asked

_SMALLEST_THINKING_BUDGET = {"thinking.budget_tokens": 1024}  # Anthropic refuses less


def cap_output(editor: ObjectEditor, api: Api, cap: OutputCap, obeyed: tuple[str, ...]) -> None:
    """Leaves a cap in each `obeyed` field, and lowers any other that the request has."""
    answers = _answers(editor, api)
    if not (most := cap.tokens // answers):
        raise cannot_cap(f"This call asks for {answers} answers, which is more than that.", cap)
    asked = {path: _value(editor, path) for path in (*obeyed, *api.caps, *api.other_caps)}
    # Zero and less mean no cap to some servers, and text may be read as a number.
    fitting = {
        path: value for path, value in asked.items() if type(value) is int and 0 < value <= most
    }
    lowest = min(fitting.values(), default=most)
    for path, value in asked.items():
        is_too_high = value is not None and path not in fitting
        if is_too_high or (path in obeyed and value != lowest):
            editor.set(path, b"%d" % lowest)
    if "max_completion_tokens" in obeyed:  # the providers that need it refuse a call with both
        editor.drop("max_tokens")
    for path in api.thinking_budgets:
        _fit_thinking(editor, path, lowest, was_lowered=fitting.get(obeyed[0]) != lowest)
    for path in api.capped_lists:
        _check_own_caps(editor, path, most, cap)


def cannot_cap(problem: str, cap: OutputCap) -> Refusal:
    message = f"{WHO[cap.holder]} may have at most {cap.tokens} tokens generated in a call."
    return Refusal(Code.RULE_NOT_ENFORCEABLE, f"{message} {problem}", param="max_output_tokens")


def _answers(editor: ObjectEditor, api: Api) -> int:
    copies = [copies_asked(path, value) for path in api.copies if (value := _value(editor, path))]
    prompts = 1
    for path in api.prompt_lists:
        if (text := editor.get(path)) and text.startswith(b"["):
            prompts = max(prompts, sum(map(_is_a_prompt, _value(editor, path))))
    return max([1, *copies]) * prompts


def _is_a_prompt(item: Any) -> bool:
    """Whether an item of a list is a whole prompt, and not one token or one token's embedding."""
    is_embedding = isinstance(item, list) and any(type(part) is float for part in item)
    return not (type(item) is int or is_embedding)


def _fit_thinking(editor: ObjectEditor, path: str, cap: int, *, was_lowered: bool) -> None:
    """Thinking counts towards the cap, so a quarter of that is left for the answer."""
    budget, least = _value(editor, path), _SMALLEST_THINKING_BUDGET.get(path, 0)
    if not (was_lowered and type(budget) is int and budget >= cap):
        return
    if least < cap:
        editor.set(path, b"%d" % max(least, cap * 3 // 4))
    else:
        editor.drop(path.partition(".")[0])
        if b'"clear_thinking' in (editor.get("context_management") or b""):  # which needs it
            editor.drop("context_management")


def _check_own_caps(editor: ObjectEditor, path: str, most: int, cap: OutputCap) -> None:
    items = _value(editor, path)
    for item in map(part, items if isinstance(items, list) else ()):
        own = item.get("max_tokens")
        if own is not None and not (type(own) is int and 0 < own <= most):
            raise cannot_cap(f"Lower each max_tokens in '{path}', or leave it out.", cap)


def _value(editor: ObjectEditor, path: str) -> Any:
    if (text := editor.get(path)) is None:
        return None
    with suppress(ValueError):
        return orjson.loads(text)
    raise Refusal(Code.BAD_REQUEST, f"'{path}' is not valid JSON.", param=path)
