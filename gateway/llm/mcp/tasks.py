"""Finds the ids of tasks, which an MCP server keeps for the caller who started them."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import Any

import orjson

from gateway.llm.apis.mcp import ANY_TASK, TASK, TASK_METHODS
from gateway.llm.apis.terms import ResourceId, part
from gateway.llm.request.fields import strings_named
from gateway.llm.response.events import MAX_END_SIZE, EventSplitter, data_of

_LARGEST_NEW_TASK = 256 * 1024
_MAX_SEARCHED = 1000


def tasks_in(request: bytes | None) -> list[ResourceId]:
    """Finds the tasks that any server might read in a body. None is one that cannot be searched."""
    if request is None:
        return [ANY_TASK]
    if not any(word in request for word in (b"tasks", b"subscriptions", b"\\u00")):
        return []
    methods = _some("method", request)
    if len(methods) >= _MAX_SEARCHED:
        return [ANY_TASK]
    if not any(method.strip().startswith(TASK_METHODS) for method in methods):
        return []  # a tool's own argument may well be called `taskId`
    ids = [task for name in ("taskId", "taskIds", "task_id") for task in _some(name, request)]
    return [ANY_TASK] if len(ids) >= _MAX_SEARCHED else [ResourceId(TASK, task) for task in ids]


def _some(name: str, request: bytes) -> list[str]:
    return list(islice(strings_named(name, request), _MAX_SEARCHED))


class NewTasks:
    """Finds the tasks that a response creates. It skips large messages, which are results."""

    def __init__(self, is_stream: bool) -> None:
        self.is_done = False
        self._is_stream, self._splitter = is_stream, EventSplitter()

    def feed(self, data: bytes, has_ended: bool) -> list[ResourceId]:
        splitter = self._splitter
        if self._is_stream:
            messages = [data_of(event) for event in splitter.events(data) if b"taskId" in event]
        else:
            splitter.pending += data
            messages = [splitter.flush()] if has_ended else []
        if len(splitter.pending) > _LARGEST_NEW_TASK:
            del splitter.pending[:-MAX_END_SIZE]
            self.is_done = not self._is_stream
        tasks = [ResourceId(TASK, task) for message in messages for task in _created_by(message)]
        return [ANY_TASK, *tasks] if tasks else []


def _created_by(message: bytes) -> Iterator[str]:
    document: Any = None
    with suppress(ValueError):
        document = orjson.loads(message) if b"taskId" in message else None
    for response in document if isinstance(document, list) else [document]:
        result = part(response, "result")
        # The protocol of 2025 wraps it in `task`.
        task = result if result.get("resultType") == "task" else {}
        if isinstance(task_id := task.get("taskId", part(result, "task").get("taskId")), str):
            yield task_id
