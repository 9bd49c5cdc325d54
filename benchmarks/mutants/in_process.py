"""An uploader's source, run in this process, which is many times quicker than starting it."""

import os
from collections.abc import Mapping
from typing import Any
from unittest.mock import patch

from conformance.uploaders.certify.process import Ending
from conformance.uploaders.certify.stage import Uploader


def in_process(source: str) -> Uploader:
    """The source must have a `main`, and keep nothing between its calls."""
    module: dict[str, Any] = {"__name__": "uploader"}
    exec(compile(source, "uploader.py", "exec"), module)

    def run(settings: Mapping[str, str]) -> Ending:
        try:
            with patch.dict(os.environ, settings), patch("time.sleep"):
                module["main"]()
        except Exception as error:
            return Ending("exited with 1", repr(error))
        return Ending("", "")

    return run
