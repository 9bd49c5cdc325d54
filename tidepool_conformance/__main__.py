"""The `tidecheck` command, in whose process our packages come first."""

import sys

from tidepool_conformance import HOME


def main() -> None:
    sys.path.insert(0, str(HOME))
    from conformance import cli

    cli.main()


if __name__ == "__main__":
    main()
