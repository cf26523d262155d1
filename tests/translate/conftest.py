import pytest

from tests.support.engines import SAMPLE, engine_of


@pytest.fixture(scope="module")
def engine():
    return engine_of(*SAMPLE)
