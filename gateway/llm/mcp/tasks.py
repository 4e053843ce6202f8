"""Finds the ids of tasks, which an MCP server keeps for the caller who started them."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

import orjson

from gateway.llm.apis.mcp import ANY_TASK, TASK, TASK_METHODS
from gateway.llm.apis.terms import ResourceId, part
from gateway.llm.json.scanner import JsonScanner
from gateway.llm.request.fields import strings_named
from gateway.llm.response.events import MAX_END_SIZE, EventSplitter, data_of

_LARGEST_KEPT = 256 * 1024
# Where other large messages have their bulk.
_RESULT_FIELDS = ("content", "structuredContent", "contents", "messages", "resources", "tools")
_NEVER_IN_A_NEW_TASK = {("params",), ("error",), *(("result", name) for name in _RESULT_FIELDS)}
_MAX_SEARCHED = 1000


def tasks_in(request: bytes | None) -> list[ResourceId]:
    """Finds the tasks that any server might read in a body. None is one that cannot be searched."""
    if request is None:
        return [ANY_TASK]
    if not any(word in request for word in (b"tasks", b"subscriptions", b"\\u00")):
        return []
    methods = _methods_in(request)
    if len(methods) >= _MAX_SEARCHED:
        return [ANY_TASK]
    if not any(start in method for method in methods for start in TASK_METHODS):
        return []  # a tool's own argument may well be called `taskId`
    ids = [task for name in ("taskId", "taskIds", "task_id") for task in _some(name, request)]
    return [ANY_TASK] * (len(ids) >= _MAX_SEARCHED) + [ResourceId(TASK, task) for task in ids]


def _methods_in(request: bytes) -> list[str]:
    """A message's own methods. In a batch, or in JSON that is not valid, any depth counts."""
    scanner = JsonScanner(("method",))
    scanner.feed(request)
    if scanner.is_whole:
        return [str(field.value) for field in scanner.fields]
    return _some("method", request)


def _some(name: str, request: bytes) -> list[str]:
    return list(islice(strings_named(name, request), _MAX_SEARCHED))


class NewTasks:
    """Finds the tasks that a response creates. A large message is scanned, and not kept."""

    def __init__(self, is_stream: bool) -> None:
        self.is_done = False
        self._is_stream, self._splitter = is_stream, EventSplitter()
        self._is_large = False  # so `pending` lacks the start of its message
        self._scanner: JsonScanner | None = None  # of that message, while it may yet name a task

    def feed(self, data: bytes, has_ended: bool) -> list[ResourceId]:
        splitter, ids = self._splitter, self._scan(data)
        if self._is_stream:
            messages = splitter.events(data)
        else:
            splitter.pending += data
            messages = [splitter.flush()] if has_ended else []
        if messages and self._is_large:
            messages, self._is_large, self._scanner = messages[1:], False, None
        for message in messages:
            if b"taskId" in message:
                ids += _created_by(_parsed(self._json_in(message)))
        if len(splitter.pending) > _LARGEST_KEPT:
            if not self._is_large:
                self._is_large = True
                self._scanner = JsonScanner(("resultType", "taskId"), nested=("result", "task"))
                ids += self._scan(self._json_in(bytes(splitter.pending)))
            del splitter.pending[:-MAX_END_SIZE]
        self.is_done = self._is_large and not (self._is_stream or self._scanner)
        return [ANY_TASK, *(ResourceId(TASK, id) for id in ids)] if ids else []

    def _json_in(self, message: bytes) -> bytes:
        return data_of(message) if self._is_stream else message

    def _scan(self, data: bytes) -> list[str]:
        if (scanner := self._scanner) is None:
            return []
        scanner.feed(data)
        ids = list(_created_by(scanner.values_so_far()))
        if ids or scanner.is_broken or scanner.path in _NEVER_IN_A_NEW_TASK:
            self._scanner = None
        return ids


def _parsed(message: bytes) -> Any:
    try:
        return orjson.loads(message)
    except ValueError:
        return None


def _created_by(document: Any) -> Iterator[str]:
    for response in document if isinstance(document, list) else [document]:
        result = part(response, "result")
        # The protocol of 2025 wraps it in `task`.
        task = result if result.get("resultType") == "task" else {}
        if isinstance(task_id := task.get("taskId", part(result, "task").get("taskId")), str):
            yield task_id
