import pytest

from reference_impl import Service
from reference_impl.server import create_app, running


@pytest.fixture(scope="module")
def url():
    with running(create_app(Service())) as url:
        yield url


@pytest.fixture(scope="module")
def urls(url):
    """By their rules."""
    with running(create_app(Service("deployed"))) as deployed:
        yield {"documented": url, "deployed": deployed}
