"""Steady calls in the background, with every verdict counted."""

import asyncio
from collections import Counter

import aiohttp

from tests.support.waiting import eventually


class Traffic:
    def __init__(self, gateways, key, pause=0.02):
        self.verdicts = Counter()
        self._gateways, self._key, self._pause = gateways, key, pause
        self._is_running = True

    async def __aenter__(self):
        self._callers = [asyncio.create_task(self._call_on(gateway)) for gateway in self._gateways]
        await self.flows()
        return self

    async def __aexit__(self, *_):
        self._is_running = False  # not cancelled, so that every call is counted
        await asyncio.gather(*self._callers)

    async def flows(self, calls=20):
        """Wait until that many more have been admitted."""
        goal = self.verdicts[200] + calls
        await eventually(lambda: self.verdicts[200] >= goal, timeout=40)

    async def _call_on(self, gateway):
        while self._is_running:
            try:
                verdict = await gateway.verdict(self._key)
            except aiohttp.ClientError:
                verdict = "no answer"
            self.verdicts[verdict] += 1
            await asyncio.sleep(self._pause)
