"""The entry points, under the one top-level name that is ours alone.

A project may well have its own `conformance` or `simulator`. So a wheel keeps our packages in a
folder inside this one, where they overwrite nobody's files, and puts it at the end of `sys.path`.
"""

from pathlib import Path

_HERE = Path(__file__).resolve().parent

HOME = _HERE / "packages" if (_HERE / "packages").is_dir() else _HERE.parent
