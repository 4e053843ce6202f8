"""Counters and histograms for one event loop.

prometheus-client's own take a lock for each update, which a request would pay a dozen times.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from math import inf

from prometheus_client import Metric
from prometheus_client.core import CounterMetricFamily, HistogramMetricFamily
from prometheus_client.registry import Collector

Labels = tuple[str | int, ...]
_COUNTED_TOGETHER = 512


class Counts(Collector):
    def __init__(self, name: str, meaning: str, *labels: str, per: int = 1) -> None:
        self.by_labels: dict[Labels, int] = defaultdict(int)
        self._name, self._meaning, self._labels, self._per = name, meaning, labels, per

    def collect(self) -> Iterable[Metric]:
        family = CounterMetricFamily(self._name, self._meaning, labels=self._labels)
        for labels, count in list(self.by_labels.items()):
            family.add_metric([str(label) for label in labels], count / self._per)
        yield family


class Durations(Collector):
    def __init__(self, name: str, meaning: str, bounds: Sequence[float]) -> None:
        self._name, self._meaning = name, meaning
        self._bounds = [*map(float, bounds), inf]
        self._up_to = [0] * len(self._bounds)
        self._sum = 0.0
        self._uncounted: list[float] = []

    def observe(self, times: Iterable[float]) -> None:
        self._uncounted += times
        if len(self._uncounted) >= _COUNTED_TOGETHER:
            self._count()

    def collect(self) -> Iterable[Metric]:
        self._count()
        names = ["+Inf" if bound == inf else str(bound) for bound in self._bounds]
        buckets = list(zip(names, self._up_to, strict=True))
        yield HistogramMetricFamily(self._name, self._meaning, buckets, self._sum)

    def _count(self) -> None:
        times, self._uncounted = sorted(self._uncounted), []
        self._sum += sum(times)
        for at, bound in enumerate(self._bounds):
            self._up_to[at] += bisect_right(times, bound)
