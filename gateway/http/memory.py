"""The memory that all held bodies and messages share."""

from gateway.http.errors import HttpError


class BodyMemory:
    def __init__(self, size: int) -> None:
        self.free = size


class Allocation:
    """One holder's part of it. Resizing it to zero gives it back."""

    __slots__ = ("_memory", "size")

    def __init__(self, memory: BodyMemory) -> None:
        self._memory, self.size = memory, 0

    def resize(self, size: int) -> None:
        growth, self.size = size - self.size, size
        self._memory.free -= growth
        if self._memory.free < 0 < growth:
            raise HttpError(503, cause="the memory for held bodies is used up")
