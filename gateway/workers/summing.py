"""Sums the workers' metrics, so that they read as one process's."""

from collections.abc import Iterable

from prometheus_client import Metric
from prometheus_client.parser import text_string_to_metric_families
from prometheus_client.registry import Collector

Series = tuple[str, str, tuple[tuple[str, str], ...]]  # family, sample, labels

_COMBINED_BY_MINIMUM = (
    "keyturn_backend_up",
    "keyturn_upstream_up",
    "process_start_time_seconds",
    "process_max_fds",
)


class Sums(Collector):
    def __init__(self) -> None:
        self._families: dict[str, Metric] = {}
        self._latest: dict[int, dict[Series, float]] = {}  # by worker
        self._departed: dict[Series, float] = {}

    def update(self, worker: int, exposition: str) -> None:
        samples = self._latest[worker] = {}
        for family in text_string_to_metric_families(exposition):
            self._families[family.name] = family
            for sample in family.samples:
                samples[family.name, sample.name, tuple(sample.labels.items())] = sample.value

    def retire(self, worker: int) -> None:
        """Keeps a dead worker's counters in the sums, since a drop would look like a reset."""
        for series, value in self._latest.pop(worker, {}).items():
            if self._families[series[0]].type != "gauge":
                self._departed[series] = self._departed.get(series, 0) + value

    def collect(self) -> Iterable[Metric]:
        values: dict[Series, list[float]] = {}
        for samples in (*self._latest.values(), self._departed):
            for series, value in samples.items():
                values.setdefault(series, []).append(value)
        summed = {}
        for name, metric in self._families.items():
            summed[name] = Metric(name, metric.documentation, metric.type)
        for (family, name, labels), readings in values.items():
            combine = min if name in _COMBINED_BY_MINIMUM else sum
            summed[family].add_sample(name, dict(labels), combine(readings))
        return summed.values()
