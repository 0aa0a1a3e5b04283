"""Slow down whoever guesses at the passphrase, and nobody else."""

from __future__ import annotations

import asyncio
import os
import sys
from collections import OrderedDict
from dataclasses import dataclass, field

from starlette.requests import HTTPConnection

LONGEST_DELAY_SECONDS = 30
_REMEMBERED_CLIENTS = 10_000
# The web server, uvicorn, gives us the address that these proxies forward. By default: loopback.
_PROXIES = "FORWARDED_ALLOW_IPS"


@dataclass
class _Attempts:
    failures: int = 0
    turn: asyncio.Lock = field(default_factory=asyncio.Lock)


class Throttle:
    """One attempt at a time from each address, and a wait that doubles with each wrong one."""

    def __init__(self) -> None:
        self._clients: OrderedDict[str, _Attempts] = OrderedDict()
        self._has_warned = False

    def client_of(self, connection: HTTPConnection) -> str:
        """Anyone can claim an address in a header, so it counts only from a trusted proxy."""
        client = connection.client.host if connection.client else ""
        claimed = connection.headers.getlist("x-forwarded-for")
        if not claimed:
            return client
        if not any(_is_entry(client, header) for header in claimed):
            self._warn(client)
            return client
        if os.environ.get(_PROXIES) == "*":
            # uvicorn then takes the header's first entry, which the visitor can write.
            self._warn("a proxy")
            return "forwarded"
        return client

    async def attempt(self, client: str, correct: bool) -> None:
        """Returns when the client may learn the outcome."""
        attempts = self._clients.setdefault(client, _Attempts())
        self._clients.move_to_end(client)
        if len(self._clients) > _REMEMBERED_CLIENTS:
            self._clients.popitem(last=False)
        async with attempts.turn:
            # A right attempt waits as long as a wrong one, or silence would give the answer away.
            if attempts.failures:
                await asyncio.sleep(min(2 ** (attempts.failures - 1), LONGEST_DELAY_SECONDS))
            attempts.failures = 0 if correct else attempts.failures + 1

    def _warn(self, proxy: str) -> None:
        if not self._has_warned:
            self._has_warned = True
            print(
                f"Sign-ins arrive through {proxy}, so one person's wrong passphrase delays all who "
                f"come that way. If that proxy is yours, put its IP address in {_PROXIES}.",
                file=sys.stderr,
                flush=True,
            )


def _is_entry(client: str, header: str) -> bool:
    """Whether uvicorn may have taken `client` from the header, where a port may follow it."""
    return any(
        entry == client or entry.startswith((f"{client}:", f"[{client}]"))
        for entry in map(str.strip, header.split(","))
    )
