import json

import pytest

from conformance.uploaders.readers import read_sources


@pytest.fixture
def read_all(tmp_path):
    def run(content, **options):
        if not isinstance(content, str | bytes):
            content = json.dumps(content)
        (tmp_path / "data").write_bytes(content.encode() if isinstance(content, str) else content)
        return list(read_sources(tmp_path / "data", **options))

    return run


@pytest.fixture
def read(read_all):
    def run(content, **options):
        (only,) = read_all(content, **options)
        return only

    return run
