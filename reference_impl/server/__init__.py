"""The HTTP shell around the reference: the only part that does I/O."""

from reference_impl.server.app import create_app
from reference_impl.server.data_routes import Exchange
from reference_impl.server.hosting import running
from reference_impl.server.logins import Logins, user_id_of
from reference_impl.server.visits import Visit

__all__ = ["Exchange", "Logins", "Visit", "create_app", "running", "user_id_of"]
