"""Namesakes, groups, and coordinates from elsewhere."""

import json

import pytest

import planner
from tests.cases import shared

NAMESAKES = "Town,Province,Masks\nSanta Cruz,North,1\nSanta Cruz,South,2\nBelém,North,3\n"
SPOTS = (
    "code,town,province,latitude,longitude\n"
    "1,Santa Cruz,South,27.1,120.1\n2,Santa Cruz,North,27.9,120.9\n3,BELEM,North,27.5,120.5\n"
)


def test_namesakes_are_told_apart_and_joined_by_their_parent(office):
    office.bring(NAMESAKES, coordinates=office.file(SPOTS, "spots.csv"))
    assert office.column("lat") == {
        "Santa Cruz (North)": 27.9, "Santa Cruz (South)": 27.1, "Belém": 27.5,
    }  # fmt: skip
    office.bring("Town,Province,Masks\nSanta Cruz,South,9\n", parent="Province")
    assert office.column("lat") == {"Santa Cruz (South)": 27.1}


def test_a_join_by_name_alone_takes_no_namesake(office):
    spots = office.file(SPOTS, "spots.csv")
    report = office.bring(NAMESAKES, coordinates=spots, join={"Town": "town"})
    assert report["unplaced"] == ["Santa Cruz (North)", "Santa Cruz (South)"]


def test_a_join_by_code_ignores_leading_zeros(office):
    spots = office.file(SPOTS, "spots.csv")
    office.bring("name,Code,Masks\nA,002,1\nB,001,1\n", coordinates=spots)
    assert office.column("lat") == {"A": 27.9, "B": 27.1}


def test_namesakes_far_apart_are_never_added_up(office):
    text = "name,lat,lon,Masks\nA,27.1,120.1,1\nA,27.9,120.9,2\n"
    assert office.refusal(text, sum=True).code == "namesakes"


def test_points_are_read_from_wkt_and_from_geojson(office):
    office.bring("name,WKT,Masks\nA,POINT (120.5 27.5),1\n")
    assert (office.column("lat"), office.column("lon")) == ({"A": 27.5}, {"A": 120.5})
    square = [[[120, 27], [121, 27], [121, 28], [120, 28], [120, 27]]]
    features = [
        {"type": "Feature", "properties": {"name": name, "Masks": 4}, "geometry": geometry}
        for name, geometry in (
            ("Dot", {"type": "Point", "coordinates": [120.2, 27.3]}),
            ("Square", {"type": "Polygon", "coordinates": square}),
        )
    ]
    file = office.file(json.dumps({"type": "FeatureCollection", "features": features}), "a.geojson")
    planner.import_table(file, office.scenario, "demand")
    assert office.column("lat") == {"Dot": 27.3, "Square": 27.5}


def test_too_many_facilities_are_grouped_into_their_districts(office):
    rows = (f"Clinic {n},D{n % 3},{27 + n / 1e4},120.5,2" for n in range(5001))
    text = "\n".join(["Facility,District,lat,lon,Masks", *rows])
    assert office.refusal(text, name="Facility").code == "too_many_places"
    office.bring(text)
    assert office.column("Masks") == {"D0": 3334, "D1": 3334, "D2": 3334}
    assert office.column("lat")["D0"] == pytest.approx(27.25, abs=1e-3)


def test_a_doubtful_look_up_is_taken_only_if_asked(office):
    text = "name,Masks\nYongjia,1\nWenzhuo,2\n"
    report = office.bring(text, look_up="China", dry_run=True)
    assert list(report["doubts"]) == report["unplaced"] == ["Wenzhuo"]
    assert office.bring(text, look_up="CN", guess=True)["unplaced"] == []


def test_roads_in_meters_meet_their_sites_and_tracts(tmp_path):
    files = shared("real-files")
    reports = {
        table: planner.import_table(next(files.glob(f"spopt-SF_{part}*")), tmp_path, table)
        for table, part in (("demand", "demand"), ("capacity", "store"), ("distances", "network"))
    }
    assert [report["rows"] for report in reports.values()] == [205, 16, 205 * 16]
    assert reports["distances"]["choices"]["units"] == {"distance": "m"}
    assert reports["distances"]["problems"] == []


def test_the_finest_names_are_proposed_although_some_are_namesakes(office):
    text = (
        "ADM1_EN,ADM2_EN,Gloves needed\n#adm1+name,#adm2+name,#item\nNorth,Alpha,1\nSouth,Alpha,2\n"
    )
    report = office.bring(text)
    assert (report["unplaced"], report["created"]) == (
        ["Alpha (North)", "Alpha (South)"],
        ["Gloves"],
    )
