"""Serves an ASGI application, such as an MCP server, on loopback."""

import asyncio
import socket
from contextlib import asynccontextmanager

import uvicorn

from tests.support.waiting import eventually


@asynccontextmanager
async def served(app):
    server = uvicorn.Server(uvicorn.Config(app, log_config=None, timeout_graceful_shutdown=5))
    with socket.create_server(("127.0.0.1", 0)) as listener:
        url = f"http://127.0.0.1:{listener.getsockname()[1]}"
        running = asyncio.create_task(server.serve([listener]))
        await eventually(lambda: server.started)
        try:
            yield url
        finally:
            server.should_exit = True
            await running
