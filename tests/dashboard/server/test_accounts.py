import pytest

from planner.dashboard.server.accounts import GuestList

OURS, THEIRS = "https://login.test/ours/v2.0", "https://login.test/theirs/v2.0"
CHIEF = "chief@room.test"


@pytest.fixture
def guests(monkeypatch):
    monkeypatch.setenv("PPE_PLANNER_ALLOWED_EMAILS", "Chief@room.test; @health.test")
    monkeypatch.setenv("PPE_PLANNER_ALLOWED_SUBJECTS", '"Listed-Subject,other"')
    monkeypatch.setenv("PPE_PLANNER_TRUSTED_ISSUERS", f"{OURS}/")
    return GuestList.from_environment()


def user(**claims):
    return {"is_logged_in": True, "iss": THEIRS, "sub": "someone"} | claims


@pytest.mark.parametrize(
    "claims",
    [
        {"email": "Chief@Room.test", "email_verified": True},
        {"email": "anyone@health.test", "email_verified": "true"},
        {"email": CHIEF, "xms_edov": True},
        {"email": CHIEF, "xms_edov": "1"},
        {"email": CHIEF, "iss": OURS},
        {"sub": "Listed-Subject"},
        {"sub": "Listed-Subject", "email": CHIEF, "email_verified": False},
    ],
    ids=str,
)
def test_admitted(guests, claims):
    assert guests.admits(user(**claims))
    assert not guests.admits(user(**claims, is_logged_in=False))


@pytest.mark.parametrize(
    ("claims", "words"),
    [
        ({"email": "other@room.test", "email_verified": True}, "not allowed"),
        ({"email": "anyone@unhealth.test", "email_verified": True}, "not allowed"),
        ({"email": "other@room.test", "iss": OURS}, "not allowed"),
        ({"email": CHIEF}, "does not say"),
        ({"email": CHIEF, "email_verified": None}, "does not say"),
        ({"email": "other@room.test"}, "does not say"),
        ({"email": CHIEF, "email_verified": "false"}, "is not verified"),
        ({"email": CHIEF, "xms_edov": False, "iss": OURS}, "is not verified"),
        ({"email": CHIEF, "email_verified": True, "xms_edov": False}, "is not verified"),
        ({"preferred_username": CHIEF, "iss": OURS}, "no email address"),
        ({"email": [CHIEF], "email_verified": True}, "no email address"),
        ({"sub": "listed-subject"}, "no email address"),
    ],
    ids=str,
)
def test_refused_with_a_reason_and_a_setting_that_works(guests, monkeypatch, claims, words):
    refused = user(**claims)
    reason, remedies = guests.refusal(refused)
    assert not guests.admits(refused) and words in reason
    trusting = [remedy for remedy in remedies if "PPE_PLANNER_TRUSTED_ISSUERS" in remedy.entries]
    assert len(trusting) == (words == "does not say")
    for remedy in (remedies[0], *trusting):
        with monkeypatch.context() as patch:
            for variable, entry in remedy.entries.items():
                patch.setenv(variable, entry, prepend=",")
            assert GuestList.from_environment().admits(refused)


def test_an_unverified_address_neither_opens_its_owners_drafts_nor_signs_for_them(guests):
    owner = guests.account(user(email=CHIEF, email_verified=True))
    claimant = guests.account(user(email=CHIEF, sub="Listed-Subject", name="Amina"))
    assert (owner.key, owner.name) == (f"account:{CHIEF}", CHIEF)
    assert claimant.key != owner.key and claimant.name == "Amina (ubject)"
    assert guests.account(user(sub="other")).key != claimant.key
