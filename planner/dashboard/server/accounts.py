"""Which of the people whom an OpenID Connect provider signs in may come in, and who they are."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from planner.text.language import tr

Claims = Mapping[str, Any]

_EMAILS = "PPE_PLANNER_ALLOWED_EMAILS"
_SUBJECTS = "PPE_PLANNER_ALLOWED_SUBJECTS"
_ISSUERS = "PPE_PLANNER_TRUSTED_ISSUERS"
# The standard claim, and the one that Microsoft Entra sends in its place.
_VERIFIED_CLAIMS = ("email_verified", "xms_edov")
_SUBJECT_LETTERS_SHOWN = 6


@dataclass(frozen=True)
class Account:
    """`key` tells whose drafts are whose; `name` is shown, and signs revisions."""

    key: str
    name: str


@dataclass(frozen=True)
class Remedy:
    """One way to let someone in: what to do, and the entry to add to each variable."""

    advice: str
    entries: Mapping[str, str]


@dataclass(frozen=True)
class GuestList:
    """`emails` are addresses and @domains. `issuers` are believed without marking them verified."""

    emails: tuple[str, ...] = ()
    subjects: tuple[str, ...] = ()
    issuers: tuple[str, ...] = ()

    @classmethod
    def from_environment(cls) -> GuestList:
        return cls(
            tuple(entry.lower() for entry in _entries(_EMAILS)),
            _entries(_SUBJECTS),
            tuple(entry.rstrip("/") for entry in _entries(_ISSUERS)),
        )

    def admits(self, user: Claims) -> bool:
        by_email = self._lists(_email(user)) and self._believes_email(user)
        return bool(user.get("is_logged_in")) and (by_email or user.get("sub") in self.subjects)

    def account(self, user: Claims) -> Account:
        """An address that nobody vouches for must not open its owner's drafts or sign for them."""
        if self._believes_email(user):
            return Account(f"account:{_email(user)}", _email(user))
        subject = str(user.get("sub"))
        name = user.get("name") or user.get("preferred_username") or "Account"
        return Account(
            f"subject:{user.get('iss')} {subject}", f"{name} ({subject[-_SUBJECT_LETTERS_SHOWN:]})"
        )

    def refusal(self, user: Claims) -> tuple[str, list[Remedy]]:
        """Why someone who is signed in is not admitted, and what would change that."""
        email = _email(user)
        by_subject = Remedy(tr("Admit this one account."), {_SUBJECTS: str(user.get("sub"))})
        if not email:
            ask = tr(
                "Have the provider put the email claim in its ID token. In Microsoft Entra, give "
                "the account an address and add the optional claims email and xms_edov."
            )
            reason = tr("Your sign-in provider sent no email address for this account.")
            return reason, [by_subject, Remedy(ask, {})]
        listing = {} if self._lists(email) else {_EMAILS: email}
        if self._believes_email(user):
            return tr("{email} is not allowed here.", email=email), [
                Remedy(tr("List the address."), listing)
            ]
        if _verdicts(user):
            reason = tr("Your sign-in provider says that {email} is not verified.", email=email)
            return reason, [
                by_subject,
                Remedy(tr("Have the provider verify the address."), listing),
            ]
        ask = tr(
            "Have the provider send email_verified. In Microsoft Entra, add the optional claim "
            "xms_edov to the ID token."
        )
        trust = tr(
            "Trust all of this provider's addresses, but only if it is your organisation's own "
            "and nobody can choose their address on it."
        )
        return tr("Your sign-in provider does not say whether {email} is verified.", email=email), [
            by_subject,
            Remedy(ask, listing),
            Remedy(trust, {_ISSUERS: str(user.get("iss"))} | listing),
        ]

    def _lists(self, email: str) -> bool:
        return bool(email) and not {email, email[email.rindex("@") :]}.isdisjoint(self.emails)

    def _believes_email(self, user: Claims) -> bool:
        """Trust stands in for a provider's silence, and never overrules its "no"."""
        verdicts = _verdicts(user) or [str(user.get("iss")).rstrip("/") in self.issuers]
        return bool(_email(user)) and all(verdicts)


def _entries(variable: str) -> tuple[str, ...]:
    """Command Prompt and Docker's --env-file leave the quotes in a value."""
    return tuple(re.findall(r"[^\s,;]+", os.environ.get(variable, "").strip("'\" ")))


def _email(user: Claims) -> str:
    email = user.get("email")
    return email.lower() if isinstance(email, str) and "@" in email else ""


def _verdicts(user: Claims) -> list[bool]:
    """Some providers send these booleans as text."""
    sent = (user[claim] for claim in _VERIFIED_CLAIMS if user.get(claim) is not None)
    return [str(value).lower() in ("true", "1") for value in sent]
