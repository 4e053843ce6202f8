"""A request body's size for an estimate, which is the same however its JSON is escaped or cut.

Each character counts as the shortest JSON would spell it, and embedded media at a flat rate.
"""

import json
import re

from gateway.llm.estimates import BYTES_PER_TOKEN

# An image or a file costs far less than its base64 would as text.
_MAX_BYTES_FOR_MEDIA = 1500 * BYTES_PER_TOKEN
# Each has a quote that is not escaped, so the text of a message cannot pass for one.
_STARTS = (
    rb'"(?:(?:url|image_url)"\s*:\s*"(?=data:)'
    rb'|(?:(?:file_|image_|audio_|video_|multimodal_)?data|images?|result)"\s*:\s*(?:\[\s*)?"%b)'
    rb"(?>(?:data:[\w.+/;=-]{0,80};base64,)?)(?=[\w+/=-]{32})"  # `?+` errs before Python 3.11.5
)
_MEDIA_START, _MEDIA_OR_ITEM_START = (re.compile(_STARTS % extra) for extra in (b"", rb'|\s*,\s*"'))
_BASE64 = re.compile(rb"(?:[A-Za-z0-9+/=_-]++|[\\#][nr])*+")  # it may be wrapped in lines
_MAX_MARKER_SIZE = 256
# Any media that is long enough to matter shows in a sample, which is quicker than a search.
_STRIDE = 1024
_SAMPLES = re.compile(rb"(?s)(?:.{%d})*?[A-Za-z0-9+/=_\\#-]{64}" % _STRIDE)

_LONGER_THAN_NEEDED = re.compile(rb"\\[u/]")  # the escapes that may have a shorter spelling
_UNFINISHED_ESCAPE = re.compile(rb"\\(?:u[0-9A-Fa-f]{0,3})?\Z")
_ASCII_ESCAPE = re.compile(rb"(\\u00[0-7][0-9A-Fa-f])")
_TWO_BYTE_ESCAPE = re.compile(rb"\\u(?:0[1-7]|00[89A-Fa-f]|[Dd][89A-Fa-f])")
_SHORTEST = {
    spelling % code: json.dumps(chr(code), ensure_ascii=False)[1:-1].encode().replace(b"\\", b"#")
    for code in range(128)
    for spelling in (b"\\u%04x", b"\\u%04X")
}
_SHORTEST[b"\\u0022"] = b"##"  # as a quote, it could pass for the start of media


class PromptSize:
    __slots__ = ("_media", "_start", "_tail", "_unfinished", "size")

    def __init__(self, has_media_lists: bool) -> None:
        self.size = 0
        self._start = _MEDIA_OR_ITEM_START if has_media_lists else _MEDIA_START
        self._media: int | None = None  # bytes so far of the media being read
        self._tail = self._unfinished = b""

    def feed(self, data: bytes) -> None:
        if self._unfinished or b"\\" in data:
            data = self._respelled(self._unfinished + data)
        self.size += len(data)
        if len(data) > 2 * _STRIDE and self._media is None and not _SAMPLES.match(data):
            self._discount_media(data[-2 * _STRIDE :])  # some may begin at the end
        else:
            self._discount_media(self._tail + data)

    def _respelled(self, text: bytes) -> bytes:
        self._unfinished = b""
        if last := _UNFINISHED_ESCAPE.search(text, max(0, len(text) - 5)):
            before = text[: last.start()]
            if (len(before) - len(before.rstrip(b"\\"))) % 2 == 0:
                text, self._unfinished = before, last[0]
        if not _LONGER_THAN_NEEDED.search(text):
            return text
        text = text.replace(b"\\\\", b"##").replace(b"\\/", b"/")
        parts = _ASCII_ESCAPE.split(text)
        parts[1::2] = map(_SHORTEST.__getitem__, parts[1::2])
        text = b"".join(parts)
        self.size -= 3 * text.count(b"\\u") + len(_TWO_BYTE_ESCAPE.findall(text))
        return text

    def _discount_media(self, data: bytes) -> None:
        at = 0
        while at < len(data):
            if self._media is None:
                start = self._start.search(data, at)
                if start is None:
                    break
                self._media, at = 0, start.end()
            run = _BASE64.match(data, at)
            length = run.end() - at if run else 0
            self.size -= min(length, max(0, self._media + length - _MAX_BYTES_FOR_MEDIA))
            at += length
            self._media = self._media + length if at == len(data) else None
        self._tail = data[max(at, len(data) - _MAX_MARKER_SIZE) :]


def shortest_size(text: bytes) -> int:
    """Returns the size of a whole body that is too short for media to matter."""
    if not _LONGER_THAN_NEEDED.search(text):
        return len(text)
    size = PromptSize(has_media_lists=False)
    size.feed(text)
    return size.size
