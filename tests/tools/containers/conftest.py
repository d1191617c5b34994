import pytest

from support.containers import Unpacker


@pytest.fixture
def unpack(tmp_path):
    return Unpacker(tmp_path)
