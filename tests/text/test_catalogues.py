"""Every message has a translation that fits it. After a change of wording, run `make messages`."""

import pytest

from planner.text.catalogues import ENGLISH, LANGUAGES
from tests.cases import ROOT
from tools import messages

pytestmark = pytest.mark.parametrize("code", [code for code in LANGUAGES if code != ENGLISH])


@pytest.fixture(scope="module")
def uses():
    return list(messages.uses())


def forms(text):
    return (text,) if isinstance(text, str) else tuple(text)


def test_the_catalogue_has_every_message_and_no_other(uses, code):
    listed = {(message.context, message.id) for message in messages.read(code) if message.id}
    assert listed == {(use.context, use.id) for use in uses}


def test_every_translation_is_there_with_the_same_named_values(code):
    catalogue = messages.read(code)
    translated = [message for message in catalogue if message.id]
    assert [
        f"{forms(message.id)[0]}: {fault}"
        for message in translated
        for fault in messages.faults_of(forms(message.id), forms(message.string))
    ] == []
    assert not any(message.fuzzy for message in translated)
    assert {len(m.string) for m in translated if m.pluralizable} == {catalogue.num_plurals}


def test_every_call_gives_the_values_that_its_translation_names(uses, code):
    catalogue = messages.read(code)
    for use in (use for use in uses if use.values is not None):
        message = catalogue.get(use.id, use.context)
        names = set().union(*map(messages.names_in, forms(use.id) + forms(message.string)))
        assert names <= use.values | ({"count"} if message.pluralizable else set()), (
            use.file,
            use.id,
        )


def test_a_term_that_stands_alone_is_the_glossarys(code):
    page = (ROOT / "docs" / "languages.md").read_text("utf-8").partition("## Glossary")[2]
    lines = page.partition("\n## ")[0].splitlines()
    header, _, *rows = ([cell.strip() for cell in line.split("|")] for line in lines if "|" in line)
    catalogue, column = messages.read(code), header.index(LANGUAGES[code])
    found = {row[1]: (catalogue.get(row[1]), row[column]) for row in rows}
    # A page's name may be the first word of its term.
    assert [
        english
        for english, (message, term) in found.items()
        if message and not term.casefold().startswith(forms(message.string)[0].casefold())
    ] == []
