"""Moved to `runner.oracle`."""

from conformance.backends.runner.oracle import Oracle

__all__ = ["Oracle"]
