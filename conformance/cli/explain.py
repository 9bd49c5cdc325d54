"""`tidecheck explain`"""

import click


@click.command("explain")
@click.argument("id")
def command(id: str) -> None:
    """Show a requirement, a case, or anything else that `list` names."""
    from conformance.index import explanation

    click.echo(explanation(id))
