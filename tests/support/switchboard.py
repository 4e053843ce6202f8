"""A TCP relay in front of a store, as a load balancer or a failing network would be."""

import asyncio
from contextlib import suppress

# The end of a counter's name, by which to tell a call of the limiter's script on the wire.
LIMIT_CHECK = b":requests\r\n"


class Switchboard:
    def __init__(self, target):
        self.target = target  # the port that new connections lead to
        # Given all that a client has sent so far, the place in it at which its link goes silent.
        self.goes_silent_at = lambda sent: None
        self.went_silent = asyncio.Event()
        self.holds_reply_to = None
        self.is_holding, self.let_go = asyncio.Event(), asyncio.Event()
        self._silenced, self._links, self._tasks = set(), set(), set()

    async def __aenter__(self):
        self._server = await asyncio.start_server(self._serve, "127.0.0.1", 0)
        self.port = self._server.sockets[0].getsockname()[1]
        return self

    async def __aexit__(self, *_):
        self._server.close()
        for task in self._tasks:
            task.cancel()
        for writer in self._links:
            writer.close()

    def silence_open_links(self):
        """Stops passing bytes, without telling either end."""
        self._silenced |= self._links

    async def _serve(self, from_client, to_client):
        from_store, to_store = await asyncio.open_connection("127.0.0.1", self.target)
        self._links |= {to_client, to_store}
        held = asyncio.Event()
        self._tasks.add(
            asyncio.create_task(self._relay_requests(from_client, to_store, to_client, held))
        )
        self._tasks.add(asyncio.create_task(self._relay_replies(from_store, to_client, held)))

    async def _relay_requests(self, reader, writer, other_end, held):
        sent = b""
        with suppress(ConnectionError):
            while (data := await reader.read(2**16)) and writer not in self._silenced:
                before, sent = len(sent), sent + data
                if self.holds_reply_to and self.holds_reply_to in data:
                    self.holds_reply_to = None
                    held.set()
                end = None if self.went_silent.is_set() else self.goes_silent_at(sent)
                writer.write(sent[before:end])
                if end is not None:
                    self._silenced |= {writer, other_end}
                    self.went_silent.set()
        if writer not in self._silenced:
            writer.close()

    async def _relay_replies(self, reader, writer, held):
        with suppress(ConnectionError):
            while (data := await reader.read(2**16)) and writer not in self._silenced:
                if held.is_set():
                    self.is_holding.set()
                    await self.let_go.wait()
                writer.write(data)
        if writer not in self._silenced:
            writer.close()
