"""The stages of a call, which all the ways in share."""

from typing import NamedTuple

from gateway.admission.admission import Admission
from gateway.admission.charging import Charging
from gateway.admission.ownership import Ownership
from gateway.admission.pricing import Pricing
from gateway.admission.shaping import Shaping
from gateway.auth.identifier import Identifier
from gateway.domain.times import Clock
from gateway.proxy.calls import OpenCalls
from gateway.proxy.placing import Placing
from gateway.proxy.reading import RequestReading
from gateway.proxy.relaying import Relaying
from gateway.proxy.routing import Router
from gateway.proxy.settling import Settling
from gateway.upstreams.manager import UpstreamManager


class Stages(NamedTuple):
    router: Router
    identifier: Identifier
    calls: OpenCalls
    reading: RequestReading
    admission: Admission
    placing: Placing
    relaying: Relaying
    settling: Settling
    # What the stages use, and a socket or one of the gateway's own routes uses directly:
    upstreams: UpstreamManager
    ownership: Ownership
    pricing: Pricing
    charging: Charging
    shaping: Shaping
    quota_status: int
    clock: Clock
