"""`tidecheck list`"""

import click

_TOPICS = ("requirements", "cases", "checks", "scenarios", "departures", "errata")


@click.command("list")
@click.argument("topics", nargs=-1, type=click.Choice(_TOPICS))
def command(topics: tuple[str, ...]) -> None:
    """List requirements, cases and the rest, an id on each line. Default: all of them."""
    from conformance.cli.glossary import listing

    for topic in topics or _TOPICS:
        lines = listing(topic)
        if len(topics) != 1:
            click.echo(f"# {len(lines)} {topic}")
        width = min(max(map(len, lines)), 48)
        click.echo("\n".join(f"{id:{width}}  {summary}" for id, summary in lines.items()))
