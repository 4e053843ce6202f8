import pytest

from tests.releases.catalogue import RELEASES
from tests.releases.peers import Peers
from tests.releases.upgrade import Upgrade


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def release(request):
    return request.param


@pytest.fixture
async def peers(aiohttp_server):
    peers = Peers()
    peers.url = f"http://127.0.0.1:{(await aiohttp_server(peers.application())).port}"
    return peers


@pytest.fixture
def upstream(peers):
    return peers


@pytest.fixture
def upgrade(mode, stores, servers, start, peers, clock, tmp_path):
    return Upgrade(stores, servers[0] if mode == "fleet" else None, start, peers, clock, tmp_path)
