"""The project's data, and the strict readers of text and YAML that every package shares."""
