"""Verifies documentation: the examples in its pages, and its schemas."""

from conformance.pages.files import check_pages

__all__ = ["check_pages"]
