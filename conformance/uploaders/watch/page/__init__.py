"""The live page of `serve`. Each login sees its own account."""

from conformance.uploaders.watch.page.routes import PATH, LivePage

__all__ = ["PATH", "LivePage"]
