"""Counters and histograms for one event loop.

prometheus-client's own take a lock for each update, which a request would pay a dozen times.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import accumulate

from prometheus_client import Metric
from prometheus_client.core import CounterMetricFamily, HistogramMetricFamily
from prometheus_client.registry import Collector


class Counts(Collector):
    def __init__(self, name: str, meaning: str, *labels: str, per: int = 1) -> None:
        self.by_labels: dict[tuple[str | int, ...], int] = defaultdict(int)
        self._name, self._meaning, self._labels, self._per = name, meaning, labels, per

    def collect(self) -> Iterable[Metric]:
        family = CounterMetricFamily(self._name, self._meaning, labels=self._labels)
        for labels, count in list(self.by_labels.items()):
            family.add_metric([str(it) for it in labels], count / self._per)
        yield family


class Durations(Collector):
    def __init__(self, name: str, meaning: str, bounds: Sequence[float]) -> None:
        self._name, self._meaning = name, meaning
        self._bounds = [float(it) for it in bounds]
        self._counts = [0] * (len(bounds) + 1)
        self._sum = 0.0

    def observe(self, times: Iterable[float | None]) -> None:
        counts, bounds = self._counts, self._bounds
        for seconds in times:
            if seconds is not None:
                counts[bisect_left(bounds, seconds)] += 1
                self._sum += seconds

    def collect(self) -> Iterable[Metric]:
        names = [*map(str, self._bounds), "+Inf"]
        buckets = list(zip(names, accumulate(self._counts), strict=True))
        yield HistogramMetricFamily(self._name, self._meaning, buckets, self._sum)
