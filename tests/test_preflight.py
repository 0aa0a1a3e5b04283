"""Other systems and Pythons are simulated here: none of this runs on Windows itself."""

import ast
import re
import sys
import tomllib
from types import SimpleNamespace

import pytest

import planner
from planner import preflight
from planner.cli import main
from tests.cases import ROOT


@pytest.fixture
def fault_on(monkeypatch):
    def fault(version=(3, 12), build="linux-x86_64", runtime=(14, 44), installed=False):
        system = {"win": "win32", "mac": "darwin"}.get(build[:3], "linux")

        def load(name):
            if runtime is None:
                raise FileNotFoundError(name)

        for name, value in {
            "sys": SimpleNamespace(version_info=version, platform=system, executable="python"),
            "sysconfig": SimpleNamespace(get_platform=lambda: build, get_config_var={}.get),
            "platform": SimpleNamespace(
                machine=lambda: build.split("-")[-1], python_implementation=lambda: "CPython"
            ),
            "importlib": SimpleNamespace(util=SimpleNamespace(find_spec=lambda _: installed)),
            "ctypes": SimpleNamespace(CDLL=load),
            "_file_and_version": lambda _: ("msvcp140.dll", runtime),
        }.items():
            monkeypatch.setattr(preflight, name, value)
        return preflight.fault.__wrapped__()

    return fault


@pytest.mark.parametrize(
    "computer",
    [
        {"version": (3, 11)},
        {"version": (3, 14, 9)},
        {"build": "win-amd64"},
        {"build": "win-amd64", "runtime": ()},
        {"build": "macosx-14-arm64"},
        {"build": "macosx-14-x86_64", "installed": True},
    ],
    ids=str,
)
def test_a_computer_that_can_run_it_hears_nothing(fault_on, computer):
    assert fault_on(**computer) == ""


@pytest.mark.parametrize(
    ("computer", "words"),
    [
        ({"version": (3, 10)}, "needs Python 3.11 to 3.14, and python is Python 3.10"),
        ({"version": (3, 15)}, "is Python 3.15"),
        ({"build": "win-arm64"}, "x64 build"),
        ({"build": "win32"}, "x64 build"),
        ({"build": "macosx-14-x86_64"}, "Apple silicon"),
        ({"build": "win-amd64", "runtime": None, "installed": True}, "vc_redist.x64.exe"),
        ({"build": "win-amd64", "runtime": (14, 29)}, "14.40 or later, and msvcp140.dll is 14.29"),
    ],
    ids=str,
)
def test_any_other_is_told_what_it_needs(fault_on, computer, words):
    assert words in fault_on(**computer)


def test_every_way_in_checks_first(monkeypatch, capsys):
    monkeypatch.setattr(preflight, "fault", lambda: "Not here.")
    assert main(["solve", "wenzhou", "--json"]) == 2
    assert capsys.readouterr() == ('{"error": "Not here."}\n', "Not here.\n")
    with pytest.raises(ImportError, match="Not here"):
        planner.solve  # noqa: B018
    for script in ("app.py", "planner/__main__.py"):
        with pytest.raises(SystemExit, match="2"):
            exec((ROOT / script).read_text("utf-8"), {"__name__": "__main__"})


def test_the_check_needs_nothing_but_an_old_python():
    tree = ast.parse((ROOT / "planner/preflight.py").read_text("utf-8"), feature_version=(3, 6))
    assert not any(isinstance(node, ast.ImportFrom) for node in ast.walk(tree))
    imports = [node.names[0].name for node in ast.walk(tree) if isinstance(node, ast.Import)]
    assert {name.split(".")[0] for name in imports} <= sys.stdlib_module_names


def test_one_range_is_stated_everywhere():
    oldest, newest = preflight.OLDEST[1], preflight.NEWEST[1]
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    assert project["requires-python"] == f">=3.{oldest},<3.{newest + 1}"
    for name in ("README.md", "docs/deployment.md", "start-windows.bat"):
        assert f"Python 3.{oldest} to 3.{newest}" in (ROOT / name).read_text("utf-8"), name
    tried = re.findall(r"py -3\.(\d+)", (ROOT / "start-windows.bat").read_text("ascii"))
    assert sorted(map(int, tried)) == list(range(oldest, newest + 1))


def test_the_windows_launcher_has_its_line_ends_and_every_label_that_it_jumps_to():
    script = (ROOT / "start-windows.bat").read_bytes().decode("ascii")
    assert script.count("\n") == script.count("\r\n")
    labels = re.findall(r"^:(\w+)", script, re.MULTILINE)
    assert set(re.findall(r"(?:goto |call :)(\w+)", script)) == set(labels)
