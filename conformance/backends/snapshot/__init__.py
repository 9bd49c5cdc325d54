"""Records how a service treats each case, and notices any change."""

from conformance.backends.snapshot.snapshot import Snapshot

__all__ = ["Snapshot"]
