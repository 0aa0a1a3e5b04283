import pytest


@pytest.fixture(autouse=True)
def scratch_home(tmp_path_factory, monkeypatch):
    """No test touches the developer's own library or inherits their sign-in settings."""
    home = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("PPE_PLANNER_HOME", str(home))
    for name in ("PASSPHRASE", "ALLOWED_EMAILS", "BEHIND_PROXY", "SCHEDULER"):
        monkeypatch.delenv(f"PPE_PLANNER_{name}", raising=False)
    return home
