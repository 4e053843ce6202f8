"""Behaviours of the libraries that the code works around.

When one of these fails after an upgrade, its workaround may be ready to go.
"""

import asyncio
import gzip
import inspect
import os
import subprocess
import sys
from contextlib import asynccontextmanager

import asyncpg
import httptools
import jwt
import pytest
import redis.asyncio
from aiohttp import web
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import ec

from tests.support.waiting import eventually
from tests.support.wire import Wire, request_bytes


@asynccontextmanager
async def plain_aiohttp(handler, **options):
    runner = web.ServerRunner(web.Server(handler, **options), shutdown_timeout=0.2)
    await runner.setup()
    await web.TCPSite(runner, "127.0.0.1", 0).start()
    wire = await Wire.connect(runner.addresses[0][1])
    try:
        yield wire
    finally:
        wire.close()
        await runner.cleanup()


async def echo(request):
    return web.Response(body=await request.content.read())


class TestAiohttp:
    async def test_bodies_are_decompressed_and_a_streamed_one_has_no_size_limit(self):
        async with plain_aiohttp(echo) as wire:
            body = gzip.compress(bytes(2 * 2**20))
            await wire.send(request_bytes(None, "/", "POST", ["Content-Encoding: gzip"], body))
            assert len((await wire.read_response()).body) == 2 * 2**20

    async def test_only_the_keep_alive_timer_covers_a_first_head(self):
        async with plain_aiohttp(echo, keepalive_timeout=0.1) as wire:
            await wire.send(b"GET / HT")
            assert await wire.read_to_close() == b""

    async def test_a_parser_error_quotes_the_line_in_the_response_and_the_log(self, caplog):
        async with plain_aiohttp(echo) as wire:
            await wire.send(request_bytes(None, headers=["X-API-Key : gw_live_marked"]))
            assert b"gw_live_marked" in await wire.read_to_close()
        assert "gw_live_marked" in caplog.text

    async def test_the_default_access_log_has_the_query(self, caplog):
        caplog.set_level("INFO", "aiohttp.access")
        async with plain_aiohttp(echo) as wire:
            await wire.send(request_bytes(None, "/?key=marked"))
            await wire.read_response()
        assert "?key=marked" in caplog.text

    async def test_two_credentials_are_accepted(self):
        async with plain_aiohttp(echo) as wire:
            await wire.send(request_bytes(None, headers=["Authorization: a", "Authorization: b"]))
            assert (await wire.read_response()).status == 200


class TestHttptools:
    def parse(self, data):
        class Recorder(list):
            def on_header(self, name, value):
                self.append(name)

            def on_message_complete(self):
                self.append("complete")

        httptools.HttpResponseParser(events := Recorder()).feed_data(data)
        return events

    def test_it_cannot_be_told_of_head_or_of_the_end_of_input(self):
        methods = {name for name in dir(httptools.HttpResponseParser) if not name.startswith("_")}
        assert {method for method in methods if not method.startswith(("get_", "should_"))} == {
            "feed_data",
            "set_dangerous_leniencies",
        }
        assert "complete" not in self.parse(b"HTTP/1.1 200 OK\r\nContent-Length: 5\r\n\r\n")
        assert "complete" not in self.parse(b"HTTP/1.1 200 OK\r\n\r\nuntil the close")

    def test_it_has_no_size_limit(self):
        assert self.parse(b"HTTP/1.1 204 x\r\nX: " + b"x" * 10_000_000 + b"\r\n\r\n") == [
            b"X",
            "complete",
        ]

    def test_trailers_arrive_as_headers_and_interim_replies_as_messages(self):
        data = b"HTTP/1.1 103 x\r\n\r\nHTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n0\r\nT: 1\r\n\r\n"
        assert self.parse(data) == ["complete", b"Transfer-Encoding", b"T", "complete"]


class TestRedis:
    async def test_a_burst_past_the_pool_looks_like_an_outage(self, valkey):
        async with redis.asyncio.from_url(valkey.url) as client:
            results = await asyncio.gather(
                *(client.blpop("a", 0.5) for _ in range(101)), return_exceptions=True
            )
        assert sum(isinstance(result, redis.ConnectionError) for result in results) == 1

    def test_a_client_made_by_host_retries_ten_times(self):
        assert redis.asyncio.Redis(host="127.0.0.1").get_retry().get_retries() == 10

    async def test_pubsub_resubscribes_silently_and_loses_the_gap(self, valkey):
        async with (
            redis.asyncio.Redis(host="127.0.0.1", port=valkey.port) as client,
            client.pubsub() as notices,
        ):
            await notices.subscribe("channel")
            await notices.get_message(timeout=5)
            valkey.client.client_kill_filter(_type="pubsub")
            valkey.client.publish("channel", "lost")
            assert (await eventually(lambda: notices.get_message(timeout=0.1)))[
                "type"
            ] == "subscribe"
            valkey.client.publish("channel", "heard")
            assert (await notices.get_message(timeout=5))["data"] == b"heard"

    @pytest.mark.slow
    async def test_cluster_pipelines_do_take_scripts_by_now(self, valkey_cluster):
        async with redis.asyncio.RedisCluster.from_url(valkey_cluster[0].url) as client:
            sha = await client.script_load("return KEYS[1]")
            pipeline = client.pipeline()
            pipeline.evalsha(sha, 1, "a")
            pipeline.evalsha(sha, 1, "b")
            assert await pipeline.execute() == [b"a", b"b"]


class TestAsyncpg:
    async def test_its_pool_has_ten_connections_and_no_timeouts(self, postgres):
        async with asyncpg.create_pool(postgres.url()) as pool:
            held = [await pool.acquire() for _ in range(10)]
            with pytest.raises(TimeoutError):
                await asyncio.wait_for(asyncio.ensure_future(pool.acquire()), 0.2)
            await asyncio.gather(*map(pool.release, held))
        assert inspect.signature(asyncpg.connect).parameters["command_timeout"].default is None

    async def test_it_leaves_prepared_statements_in_the_session(self, postgres):
        connection = await asyncpg.connect(postgres.url())
        await connection.fetchval("SELECT 41 + $1", 1)
        prepared = await connection.fetch("SELECT statement FROM pg_prepared_statements")
        await connection.close()
        assert "SELECT 41 + $1" in [statement[0] for statement in prepared]


class TestPrometheusClient:
    def run(self, code, **variables):
        command = [sys.executable, "-c", "import os, prometheus_client as p\n" + code]
        return subprocess.check_output(command, env={**os.environ, **variables}, text=True)

    def test_multiprocess_mode_is_fixed_at_import(self, tmp_path):
        self.run(f"os.environ['PROMETHEUS_MULTIPROC_DIR'] = '{tmp_path}'; p.Counter('c', '').inc()")
        assert list(tmp_path.iterdir()) == []

    def test_a_dead_process_counts_until_it_is_marked(self, tmp_path):
        folder = {"PROMETHEUS_MULTIPROC_DIR": str(tmp_path)}
        pid = self.run(
            "p.Gauge('g', '', multiprocess_mode='livesum').set(7); print(os.getpid())", **folder
        )
        scrape = "from prometheus_client.multiprocess import *; {}; print(MultiProcessCollector(None).collect())"
        assert "value=7.0" in self.run(scrape.format("pass"), **folder)
        assert "value=7.0" not in self.run(
            scrape.format(f"mark_process_dead({int(pid)})"), **folder
        )


class TestPyJwt:
    private = ec.generate_private_key(ec.SECP256R1())

    def test_only_decoding_checks_that_sub_is_a_string(self):
        token = jwt.encode({"sub": 1}, self.private, "ES256")
        with pytest.raises(jwt.exceptions.InvalidSubjectError):
            jwt.decode(token, self.private.public_key(), ["ES256"])

    def test_a_pem_is_parsed_on_every_call(self):
        form = (
            serialization.Encoding.PEM,
            serialization.PrivateFormat.PKCS8,
            serialization.NoEncryption(),
        )
        pem, algorithm = self.private.private_bytes(*form), jwt.get_algorithm_by_name("ES256")
        assert algorithm.prepare_key(pem) is not algorithm.prepare_key(pem)
        assert algorithm.prepare_key(self.private) is self.private

    def test_to_jwk_exports_the_private_part(self):
        assert "d" in jwt.get_algorithm_by_name("ES256").to_jwk(self.private, as_dict=True)
