"""Tidepool's two ingestion APIs, in memory. Only `reference_impl.server` does any I/O."""

from reference_impl.model.problems import Problem
from reference_impl.response import Response
from reference_impl.service import Service, schema_for, validate

__all__ = ["Problem", "Response", "Service", "schema_for", "validate"]
