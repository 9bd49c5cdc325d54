"""Becomes `conformance/pytest_plugin`, without importing a package named `conformance`."""

import sys
from importlib.util import module_from_spec, spec_from_file_location

from tidepool_conformance import HOME

_spec = spec_from_file_location(__name__, HOME / "conformance" / "pytest_plugin" / "__init__.py")
assert _spec and _spec.loader  # noqa: PT018
sys.modules[__name__] = module_from_spec(_spec)
_spec.loader.exec_module(sys.modules[__name__])
