"""Undoes a content encoding on a copy of the body, in bounded steps."""

import sys
import zlib
from collections.abc import Callable, Iterator

import brotli

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

Decode = Callable[[bytes], Iterator[bytes]]

_STEP = 64 * 1024
# Per read. Honest responses stay far below it, and a bomb must not block the event loop.
_MAX_OUTPUT = 32 * 2**20
_ZSTD_WINDOW_LOG = 23  # 8 MB, the most that HTTP allows


class Undecodable(Exception):
    pass


def decoder_for(encoding: bytes, limit: int = _MAX_OUTPUT) -> Decode | None:
    """Returns a decoder, which may raise `Undecodable`, or None if the body is not encoded."""
    encoding = encoding.lower()
    if encoding in (b"", b"identity"):
        return None
    steps = _STEPPERS.get(encoding, _unknown)()

    def decode(data: bytes) -> Iterator[bytes]:
        try:
            size = 0
            for piece in steps(data):
                if (size := size + len(piece)) > limit:
                    raise Undecodable
                yield piece
        except (zlib.error, brotli.error, zstd.ZstdError):
            raise Undecodable from None

    return decode


def _zlib() -> Decode:
    either_header = zlib.MAX_WBITS | 32
    state = zlib.decompressobj(either_header)

    def steps(data: bytes) -> Iterator[bytes]:
        nonlocal state
        piece = b""
        while data or len(piece) == _STEP:
            yield (piece := state.decompress(data, _STEP))
            data = state.unconsumed_tail
            if state.eof:  # another member may follow
                data, state = state.unused_data, zlib.decompressobj(either_header)

    return steps


def _brotli() -> Decode:
    state = brotli.Decompressor()

    def steps(data: bytes) -> Iterator[bytes]:
        while piece := state.process(data, output_buffer_limit=_STEP):
            yield piece
            data = b""

    return steps


def _zstd() -> Decode:
    options = {zstd.DecompressionParameter.window_log_max.value: _ZSTD_WINDOW_LOG}
    state = zstd.ZstdDecompressor(options=options)

    def steps(data: bytes) -> Iterator[bytes]:
        nonlocal state
        while data or not state.needs_input:
            yield state.decompress(data, _STEP)
            data = b""
            if state.eof:  # another frame may follow
                data, state = state.unused_data, zstd.ZstdDecompressor(options=options)

    return steps


def _unknown() -> Decode:
    def steps(data: bytes) -> Iterator[bytes]:
        raise Undecodable

    return steps


_STEPPERS = {b"gzip": _zlib, b"x-gzip": _zlib, b"deflate": _zlib, b"br": _brotli, b"zstd": _zstd}
