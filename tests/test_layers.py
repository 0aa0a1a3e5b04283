import ast

import pytest

from tests.cases import ROOT

LAYERS = [
    "installation",
    "text",
    "scenario",
    "plan",
    "solver",
    "geography",
    "jobs",
    "analysis",
    "importing",
    "library",
    "figures",
    "exporting",
    "dashboard",
    "commands",
    "cli",
]
ONLY_IN = {"ortools": "solver", "streamlit": "dashboard", "streamlit_folium": "dashboard"}


def imports_of(layer):
    for path in [*ROOT.glob(f"planner/{layer}/**/*.py"), *ROOT.glob(f"planner/{layer}.py")]:
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                yield from ((path, alias.name.split(".")) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                yield from ((path, [*node.module.split("."), alias.name]) for alias in node.names)


@pytest.mark.parametrize("layer", LAYERS)
def test_a_part_imports_only_from_those_above_it(layer):
    above = LAYERS[: LAYERS.index(layer) + 1]
    for path, (package, *rest) in imports_of(layer):
        assert ONLY_IN.get(package, layer) == layer, path
        assert package != "planner" or rest[0] in above, path
