"""Serves an app from a thread of its own."""

import asyncio
import socket
import ssl
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import uvicorn

_GRACE_SECONDS = 2


class _Server(uvicorn.Server):
    """Stops when told to, not at uvicorn's next tick, so that short-lived servers are cheap."""

    def __init__(self, config: uvicorn.Config) -> None:
        super().__init__(config)
        self.ready, self.stopping = threading.Event(), asyncio.Event()
        self.loop: asyncio.AbstractEventLoop | None = None

    async def main_loop(self) -> None:
        self.loop = asyncio.get_running_loop()
        ticking = asyncio.ensure_future(super().main_loop())
        self.ready.set()
        await self.stopping.wait()
        ticking.cancel()


@contextmanager
def running(
    app: Any, host: str = "127.0.0.1", port: int = 0, tls: ssl.SSLContext | None = None
) -> Iterator[str]:
    """Yield the URL. Port 0 picks a free one; an address that cannot be used raises OSError."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    with socket.create_server((host, port), family=family, backlog=512) as listener:
        # Connections inherit this. Without it, each small reply waits 40 ms for an ACK.
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        name = f"[{host}]" if ":" in host else host
        url = f"{'https' if tls else 'http'}://{name}:{listener.getsockname()[1]}"
        config = uvicorn.Config(
            app,
            # httptools drops the body of a request that offers an upgrade to HTTP/2, as Java's do.
            http="h11",
            log_config=None,
            log_level="error",
            access_log=False,
            lifespan="off",
            ws="none",
            proxy_headers=False,
            timeout_keep_alive=600,
            timeout_graceful_shutdown=_GRACE_SECONDS,
        )
        config.load()
        config.ssl = tls
        server = _Server(config)
        thread = threading.Thread(target=server.run, args=([listener],), daemon=True)
        thread.start()
        while not server.ready.wait(0.05):
            if not thread.is_alive():
                raise OSError("the server did not start")
        try:
            yield url
        finally:
            if server.loop:
                server.loop.call_soon_threadsafe(server.stopping.set)
            thread.join()
