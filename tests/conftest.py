import pytest

_SETTINGS = (
    "PASSPHRASE",
    "ALLOWED_EMAILS",
    "ALLOWED_SUBJECTS",
    "TRUSTED_ISSUERS",
    "BEHIND_PROXY",
    "SCHEDULER",
)


@pytest.fixture(autouse=True)
def scratch_home(tmp_path_factory, monkeypatch):
    """No test touches the developer's own library or inherits their sign-in settings."""
    home = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("PPE_PLANNER_HOME", str(home))
    for name in _SETTINGS:
        monkeypatch.delenv(f"PPE_PLANNER_{name}", raising=False)
    monkeypatch.delenv("FORWARDED_ALLOW_IPS", raising=False)
    return home
