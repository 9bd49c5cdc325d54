"""An in-memory implementation of both ingestion APIs."""
