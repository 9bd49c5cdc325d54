"""For vendors: `check`, `serve --report` and `certify` judge an uploader by its records."""
