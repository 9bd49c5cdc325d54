"""The HTTP shell around the reference: the only part that does I/O."""

from reference_impl.server.app import Exchange, create_app
from reference_impl.server.hosting import running

__all__ = ["Exchange", "create_app", "running"]
