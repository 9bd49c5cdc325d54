"""OpenAPI and JSON Schema files."""
