"""Request bodies, with their fields in the order in which OpenAI's Python SDK writes them."""

import argparse
import inspect
import json
import tarfile
from typing import Any

MODEL = "gpt-4.1"

_PROSE = 'She asked, "Why is the sky blue?", and we looked up — it was a clear day.\n'
# Real code, for the quotes, backslashes and line ends that JSON must escape.
_SOURCE = "".join(map(inspect.getsource, (argparse, inspect, tarfile)))


def compact_json(value: object) -> bytes:
    return json.dumps(value, separators=(",", ":"), ensure_ascii=False).encode()


def chat(*, stream: bool = False) -> bytes:
    """Builds a prompt of 2 KB."""
    messages = [
        {"role": "system", "content": "You are a helpful assistant."},
        {"role": "user", "content": _PROSE * 24},
    ]
    return compact_json(_streamed(messages) if stream else {"model": MODEL, "messages": messages})


def agent_turn() -> bytes:
    """Builds a prompt of about 200 KB, with 20 tools and 120 messages of source code."""
    tools = [_tool(number) for number in range(20)]
    return compact_json({**_streamed(_history(120)), "tools": tools})


def long_conversation(size: int) -> bytes:
    """Builds a prompt of about `size` bytes of source code."""
    messages = _history(120 * size // len(compact_json(_history(120))))
    return compact_json({"model": MODEL, "messages": messages})


def _streamed(messages: list[dict[str, Any]]) -> dict[str, Any]:
    options = {"include_usage": True}
    return {"model": MODEL, "stream": True, "messages": messages, "stream_options": options}


def _history(length: int) -> list[dict[str, Any]]:
    """Builds a task, and then tool calls that alternate with the code that each one read."""
    messages: list[dict[str, Any]] = [
        {"role": "system", "content": _PROSE * 40},
        {"role": "user", "content": f"Find the bug in this code:\n{_excerpt(0)}"},
    ]
    for number in range(1, length // 2):
        call_id = f"call_{number:024x}"
        arguments = json.dumps({"path": f"src/module_{number}.py", "first_line": number})
        function = {"name": f"tool_{number % 20}", "arguments": arguments}
        tool_call = {"id": call_id, "type": "function", "function": function}
        messages += [
            {"role": "assistant", "content": _excerpt(number)[:300], "tool_calls": [tool_call]},
            {"role": "tool", "tool_call_id": call_id, "content": _excerpt(number)},
        ]
    return messages


def _excerpt(number: int, length: int = 2400) -> str:
    start = number * length % (len(_SOURCE) - length)
    return _SOURCE[start : start + length]


def _tool(number: int) -> dict[str, Any]:
    properties = {
        "path": {"type": "string", "description": "The file's path, from the project's root."},
        "first_line": {"type": "integer", "description": "Where to start.", "minimum": 1},
        "mode": {"type": "string", "enum": ["read", "search", "replace"]},
    }
    parameters = {"type": "object", "properties": properties, "required": ["path"]}
    function = {"name": f"tool_{number}", "description": _PROSE * 4, "parameters": parameters}
    return {"type": "function", "function": function}
