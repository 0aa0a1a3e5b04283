import pytest

from planner.text.file_names import file_stem


@pytest.mark.parametrize(
    "name",
    [
        "बिहार बाढ़ राहत",
        "น้ำท่วมเชียงใหม่",
        "தமிழ்நாடு",
        "ශ්\u200dරී ලංකා",
        "မြန်မာ",
        "བོད་ལྗོངས",
        "سیل\u200cزدگان",
        "温州 (2020)",
        "Côte d'Ivoire",
    ],
)
def test_every_script_keeps_its_spelling(name):
    assert file_stem(name) == name


@pytest.mark.parametrize(
    ("name", "stem"),
    [
        ('../a\\b:c*d?"e<f>|g\x00.', "a b c d e f g"),
        ("plan\u202excod.exe", "plan xcod exe"),
        ("Vie\u0323\u0302t Nam", "Vi\u1ec7t Nam"),
        ("Flood \u26a0\ufe0f north", "Flood north"),
        ("--help", "help"),
        ("nul", "Scenario nul"),
        ("COM¹.", "Scenario COM¹"),
        ("?? ()", "Scenario"),
    ],
)
def test_what_a_system_would_refuse_or_misread_goes(name, stem):
    assert file_stem(name) == stem


@pytest.mark.parametrize("syllable", ["a", "น้ำ", "कीं", "𠮷"])
def test_a_long_name_fits_and_ends_on_a_whole_letter(syllable):
    stem = file_stem(syllable * 300)
    assert 0 < len(f"{stem} plan (1).geojson.crdownload".encode()) <= 255
    assert not stem.replace(syllable, "")
