"""An upstream's answer on its way to the client: past the meter, and through an editor if any."""

import logging
from dataclasses import replace

from gateway.domain.errors import Code, Refusal
from gateway.llm.decoding import Undecodable, decoder_for
from gateway.llm.editors import Editor
from gateway.llm.meter import Meter
from gateway.proxy.transit import Transit
from gateway.proxy.upstream.reader import Framing, ResponseHead

log = logging.getLogger("keyturn")

_UNTRUE_AFTER_AN_EDIT = (b"content-length", b"content-encoding", b"etag", b"content-digest")


class Response:
    __slots__ = ("_decode", "_editor", "_head", "_meter", "_reply", "_upstream_url")

    def __init__(self, transit: Transit, head: ResponseHead, upstream_url: bytes) -> None:
        self._reply = transit.reply
        self._upstream_url = upstream_url
        self._meter: Meter | None = None
        self._editor: Editor | None = None
        content, encoding = transit.content, head.last.get(b"content-encoding", b"")
        content_type = head.last.get(b"content-type", b"").lower()
        if content is not None and content.metering is not None:
            self._meter = content.metering.see_head(head.status, content_type, encoding)
        has_body = head.status < 300 and head.framing is not Framing.NONE
        if content and content.editor and has_body and content.editor.takes(content_type):
            self._editor, self._decode = content.editor, decoder_for(encoding)
            kept = [it for it in head.headers if it[0] not in _UNTRUE_AFTER_AN_EDIT]
            head = replace(head, headers=kept, framing=Framing.CHUNKED)
        self._head: ResponseHead | None = head  # until it is sent

    def send(self, body: bytes, ended: bool) -> None:
        editor, reply = self._editor, self._reply
        edited = body if editor is None else self._edit(editor, body, ended)
        if self._head is None:
            reply.relay(b"", edited, ended)
        elif ended or editor is None or not editor.needs_whole_body:
            head, self._head = reply.relayed_head(self._head, self._upstream_url), None
            reply.relay(head, edited, ended)
        if self._meter is not None and body:  # after the write, so that it delays nothing
            try:
                self._meter.feed(body)
            except Exception:
                log.exception("The usage meter failed on request %s", reply.call.id)
                self._meter = None

    def _edit(self, editor: Editor, body: bytes, ended: bool) -> bytes:
        try:
            decoded = b"".join(self._decode(body)) if self._decode and body else body
        except Undecodable:
            raise Refusal(Code.UPSTREAM_FAILED, cause="the answer cannot be decoded") from None
        return editor.edit(decoded, ended)
