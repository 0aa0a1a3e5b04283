import pytest

from planner import measure_roads
from tests.geography.roads.maps import scenario_with, valley, write_extract


@pytest.fixture
def measure(tmp_path):
    def on(ways=None, scenario=None, barriers=None, **options):
        extract = write_extract(tmp_path / "map.osm.pbf", ways or valley(), barriers)
        return measure_roads(scenario or scenario_with(), extract, **options)

    return on
