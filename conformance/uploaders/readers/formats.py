"""The names that a user may give to `check --format`."""

FORMATS = ("json", "table", "dataframe", "web-export", "mongoexport", "har")
