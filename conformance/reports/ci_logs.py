"""CI runners obey some of what a job prints, and we print what services and files say."""

import re

# GitHub Actions, even after spaces; Buildkite's groups; Travis CI's folds.
_AT_THE_START = re.compile(r"^([^\S\n]*(?=::)|(?=(?:---|\+\+\+|~~~|\^\^\^) |travis_\w+:))", re.M)
# Anywhere in a line: ##[ for GitHub Actions, ##vso[ for Azure Pipelines, ##teamcity[.
_ANYWHERE = re.compile(r"##(?=(?:vso|teamcity)?\[)", re.IGNORECASE)


def without_commands(text: str) -> str:
    """A backslash in the marker leaves the text readable, and no longer a command."""
    return _ANYWHERE.sub(r"##\\", _AT_THE_START.sub(r"\1\\", text))
