"""`tidecheck explain`"""

import click


@click.command("explain")
@click.argument("id")
def command(id: str) -> None:
    """Show a requirement, a case, or anything else that `list` names."""
    from conformance.cli.glossary import explanation

    click.echo(explanation(id))
