"""python -m benchmarks.servers KIND: the reference's own server, with one thing changed."""

import asyncio
import sys
import threading
from typing import Any

from conformance.memory import collect_garbage_rarely
from reference_impl import Response, Service
from reference_impl.model.values import parse
from reference_impl.server import create_app, running

DELAY = 0.05


def only_parsing() -> Any:
    def answer(*arguments: Any) -> Response:
        parse(arguments[-1])
        return Response(200, [])

    service: Any = Service()
    service.jellyfish.upload = service.platform.add_data = answer
    return create_app(service)


def delayed() -> Any:
    app = create_app(Service())

    async def slow(scope: Any, receive: Any, send: Any) -> None:
        await asyncio.sleep(DELAY)
        await app(scope, receive, send)

    return slow


if __name__ == "__main__":
    collect_garbage_rarely()
    with running({"only-parsing": only_parsing, "delayed": delayed}[sys.argv[1]]()) as url:
        print(url, flush=True)
        threading.Event().wait()
