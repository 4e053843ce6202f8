import random

import pytest

from gateway.llm.apis import openai
from gateway.llm.response.events import EventSplitter, data_of
from gateway.llm.response.meter import Ending, Meter
from tests.support.messages import cut

LINES = [b": ping", b"", b"id: 1", b"data:a", b"data:b", b"", b"data:c", b"", b"data:unfinished"]
line_ends = pytest.mark.parametrize("end", [b"\n", b"\r\n", b"\r"])


@line_ends
def test_events_and_lines_are_whole_however_the_stream_is_cut(end):
    stream = end.join(LINES)
    for seed in range(100):
        pieces, by_event, by_line = (
            cut(random.Random(seed), stream),
            EventSplitter(),
            EventSplitter(),
        )
        events = [event for piece in pieces for event in by_event.events(piece)]
        assert list(map(data_of, events)) == [b"", b"a\nb", b"c"]
        assert b"".join(events) + by_event.flush() == stream
        assert b"".join(map(by_line.lines, pieces)) == stream.removesuffix(LINES[-1])


@line_ends
def test_usage_is_found_with_any_line_end(end):
    meter = Meter(openai.CHAT)
    meter.begin(200, b"text/event-stream", b"")
    usage = b'data: {"usage": {"prompt_tokens": 5, "completion_tokens": 2}}'
    meter.feed((end * 2).join([b'data: {"choices": []}', usage, b"data: [DONE]", b""]))
    found = meter.usage(Ending.COMPLETED, lambda: 100)
    assert (found.input_tokens, found.output_tokens, found.estimated) == (5, 2, False)
