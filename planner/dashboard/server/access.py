"""The access policy: who may see data. The gate and every page each apply it."""

from __future__ import annotations

import hashlib
import hmac
import ipaddress
import os
import secrets
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Literal
from urllib.parse import urlsplit

from itsdangerous import BadData, TimestampSigner

from planner.dashboard.server import secrets_file
from planner.dashboard.server.accounts import GuestList
from planner.installation import home_folder
from planner.text.language import marked, sentences, tr

BROWSER_COOKIE = "ppe_planner_browser"
PASS_COOKIE = "ppe_planner_pass"
PASS_SECONDS = 24 * 3600

NOT_SET_UP = marked(
    "This server can be reached from other computers, so it shows nothing until sign-in is set "
    "up. Start it again with one of these: PPE_PLANNER_PASSPHRASE for a shared passphrase; "
    "PPE_PLANNER_ALLOWED_EMAILS with an OpenID Connect provider; or PPE_PLANNER_BEHIND_PROXY=1 "
    "if a proxy in front of it already signs people in."
)


@dataclass(frozen=True)
class Policy:
    """How visitors are admitted. `reason` says why a closed server is closed."""

    mode: Literal["open", "passphrase", "oidc", "closed"]
    reason: str = ""
    passphrase: str = field(default="", repr=False)
    guests: GuestList = field(default_factory=GuestList)

    def accepts(self, attempt: str) -> bool:
        """Compares digests, so the time taken tells neither the content nor the length."""
        return hmac.compare_digest(_digest(attempt.strip()), _digest(self.passphrase))

    def issue_pass(self) -> str:
        return self._signer().sign("pass").decode()

    def honours(self, cookies: Mapping[str, str]) -> bool:
        try:
            self._signer().unsign(cookies.get(PASS_COOKIE, ""), max_age=PASS_SECONDS)
        except (BadData, UnicodeError):
            return False
        return True

    def _signer(self) -> TimestampSigner:
        # The passphrase is part of the key, so changing it signs everyone out.
        key = _server_key(home_folder()) + _digest(self.passphrase)
        return TimestampSigner(key, salt=PASS_COOKIE, digest_method=hashlib.sha256)


def policy(addresses: Iterable[str | None]) -> Policy:
    """The rule in force. With none set, every one of `addresses` must be loopback."""
    guests = GuestList.from_environment()
    passphrase = os.environ.get("PPE_PLANNER_PASSPHRASE", "").strip()
    if guests.emails or guests.subjects:
        if fault := secrets_file.provider_fault():
            reason = tr("People are listed for sign-in, but no sign-in provider is set up.")
            return Policy("closed", sentences(reason, fault, tr("Then start the server again.")))
        return Policy("oidc", guests=guests)
    if passphrase:
        return Policy("passphrase", passphrase=passphrase)
    behind_proxy = os.environ.get("PPE_PLANNER_BEHIND_PROXY", "").strip().lower()
    opted_out = behind_proxy in ("1", "true", "yes")
    if opted_out or all(map(is_loopback, addresses)):
        return Policy("open")
    return Policy("closed", tr(NOT_SET_UP))


def is_loopback(address: str | None) -> bool:
    """No address means every interface. Of names, only localhost is trusted."""
    try:
        parsed = ipaddress.ip_address(address or "")
    except ValueError:
        return (address or "").lower() == "localhost"
    return (getattr(parsed, "ipv4_mapped", None) or parsed).is_loopback


def host_of(headers: Mapping[str, str]) -> str | None:
    """The name that the browser asked for. A foreign one means a proxy or a rebound domain."""
    try:
        return urlsplit(f"//{headers.get('host', '')}").hostname
    except ValueError:
        return None


def _digest(text: str) -> bytes:
    return hashlib.sha256(text.encode(errors="replace")).digest()


@cache
def _server_key(folder: Path) -> bytes:
    """Kept in the data folder where possible, so that a restart signs nobody out."""
    path, key = folder / "sign-in.key", secrets.token_bytes(32)
    with suppress(OSError):
        stored = path.read_bytes()
        if len(stored) == len(key):
            return stored
    with suppress(OSError):
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        path.touch(mode=0o600)
        path.write_bytes(key)
    return key
