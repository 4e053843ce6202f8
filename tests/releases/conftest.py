import pytest

from tests.releases.catalogue import RELEASES
from tests.releases.upgrade import Upgrade


@pytest.fixture(params=RELEASES, ids=lambda it: it.name)
def release(request):
    return request.param


@pytest.fixture
def upgrade(mode, stores, servers, start, clock, tmp_path):
    return Upgrade(stores, servers[0] if mode == "fleet" else None, start, clock, tmp_path)
