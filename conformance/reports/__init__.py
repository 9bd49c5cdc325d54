"""Renderers. Each file format is a module with `render(report) -> str`; none decides anything."""

from __future__ import annotations

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from conformance.results import Report

FORMATS = {".json": "json", ".xml": "junit", ".html": "html", ".md": "markdown"}


def write_report(report: Report, path: Path) -> None:
    from conformance.outfile import write_text

    renderer = import_module(f"{__name__}.{FORMATS[path.suffix.lower()]}")
    write_text(path, renderer.render(report))
