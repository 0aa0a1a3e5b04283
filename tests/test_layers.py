"""The layout of the code: which part may import which."""

import ast
import graphlib
from functools import cache

import pytest

from tests.cases import ROOT

# In each package, a layer imports only from itself and those before it. "*" is everything else.
LAYERS = {
    "planner": "preflight installation < text < scenario < plan < solver < geography < jobs"
    " < analysis < importing < library < figures < exporting < operation < dashboard"
    " < commands < cli < *",
    "planner.solver": "clock compilation errors parameters tolerances reporter solution_pool"
    " < goal_search < backends < direct.model < direct.bounds < direct.heuristics < direct.search"
    " < tours.kernel < tours < *",
    "planner.importing": "messages sheet vocabulary < formats < cells < tables < catalogue < *",
    "planner.dashboard": "static < server < state < widgets < views < *",
}
DASHBOARD = ("planner.dashboard", "pages", "app")
ONLY_IN = {
    "ortools": ("planner.solver.backends",),
    "numba": ("planner.solver.tours.kernel",),
    "streamlit": DASHBOARD,
    "streamlit_folium": DASHBOARD,
}
STREAMLIT_INTERNALS = "planner.dashboard.server.streamlit_internals"


def modules_in(*patterns):
    return {
        ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
        for pattern in patterns
        for path in sorted(ROOT.glob(pattern))
    }


PRODUCT = modules_in("planner/**/*.py", "pages/*.py", "app.py")
MODULES = PRODUCT | modules_in(
    "tests/**/*.py", "benchmarks/*.py", "tools/*.py", ".ci/*.py", "data/**/*.py"
)


def within(name, *packages):
    return any(f"{name}.".startswith(f"{package}.") for package in packages)


@cache
def statements_of(module):
    nodes = ast.walk(ast.parse(MODULES[module].read_text("utf-8")))
    return [node for node in nodes if isinstance(node, ast.Import | ast.ImportFrom | ast.ClassDef)]


def imports_of(module):
    """Wherever they stand: at the top, inside a function or under TYPE_CHECKING."""
    for node in statements_of(module):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{module} has a relative import"
            for name in (f"{node.module}.{alias.name}" for alias in node.names):
                yield node.module if node.module in MODULES and name not in MODULES else name


def imports_where(modules, is_wrong):
    pairs = ((module, name) for module in modules for name in imports_of(module))
    return sorted({f"{module} imports {name}" for module, name in pairs if is_wrong(module, name)})


def layer_of(module, package):
    return next(
        place
        for place, layer in enumerate(LAYERS[package].split("<"))
        if "*" in layer or within(module, *(f"{package}.{part}" for part in layer.split()))
    )


def packages_in(folder):
    top = ROOT / folder
    return {path.parent.relative_to(top).as_posix() for path in top.glob("*/**/*.py")}


@pytest.mark.parametrize("package", LAYERS)
def test_a_layer_imports_only_from_those_before_it(package):
    def is_later(module, name):
        return within(name, package) and layer_of(name, package) > layer_of(module, package)

    assert imports_where([m for m in PRODUCT if within(m, package)], is_later) == []


@pytest.mark.parametrize(
    ("package", "unlisted"), [("planner", {"__main__"}), ("planner.dashboard", {"entry"})]
)
def test_every_part_has_a_layer(package, unlisted):
    inside = [m.removeprefix(f"{package}.") for m in PRODUCT if m.startswith(f"{package}.")]
    assert {name.split(".")[0] for name in inside} - set(LAYERS[package].split()) == unlisted


@pytest.mark.parametrize("library", ONLY_IN)
def test_a_library_stays_in_its_part(library):
    outside = [module for module in PRODUCT if not within(module, *ONLY_IN[library])]
    assert imports_where(outside, lambda _, name: within(name, library)) == []


def test_one_file_reaches_inside_streamlit():
    def is_private(_, name):
        return name.startswith("streamlit.") and not within(name, "streamlit.testing.v1")

    assert imports_where(MODULES.keys() - {STREAMLIT_INTERNALS}, is_private) == []


def test_no_modules_import_each_other_in_a_circle():
    graph = {module: set(imports_of(module)) - {module} for module in MODULES}
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as circle:
        pytest.fail(" imports ".join(reversed(circle.args[1])), pytrace=False)


def test_one_class_is_called_problem():
    homes = [
        module
        for module in PRODUCT
        for node in statements_of(module)
        if isinstance(node, ast.ClassDef) and node.name == "Problem"
    ]
    assert homes == ["planner.scenario.problems"]


def test_the_tests_mirror_the_planner():
    source, tests = packages_in("planner"), packages_in("tests")
    assert tests - source == {"browser"}
    assert {package for package in source if "/" not in package} - tests == set()
