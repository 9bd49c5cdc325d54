"""The data model as each deployed service has it: patches on the schemas, and how it reads."""
