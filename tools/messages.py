"""Bring the catalogues up to date with the messages in the code: `make messages`."""

from __future__ import annotations

import ast
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import jinja2
from babel.messages import Catalog
from babel.messages.pofile import read_po, write_po

from planner.importing.examples import EXAMPLES
from planner.importing.messages import FileCheck
from planner.operation.messages import Refusal
from planner.scenario.faults import templates_in
from planner.scenario.messages import Check
from planner.scenario.schema import SETTINGS, TABLES
from planner.text.catalogues import ENGLISH, FOLDER, LANGUAGES, MARKUP

ROOT = Path(__file__).resolve().parent.parent
_TEXTS_TAKEN = {"tr": 1, "marked": 1, "trn": 2, "trc": 2}
_HINT = "# Translators: "


@dataclass(frozen=True)
class Use:
    """A message where it stands. `values` are the names that its call gives, if that is known."""

    id: str | tuple[str, str]
    file: str
    context: str | None = None
    values: frozenset[str] | None = None
    hint: str = ""


def uses() -> Iterator[Use]:
    for pattern, find in (
        ("planner/**/*.py", in_code),
        ("pages/*.py", in_code),
        ("planner/**/*.html", in_template),
    ):
        for path in sorted(ROOT.glob(pattern)):
            yield from find(path)
    yield from in_declarations()


def in_code(path: Path) -> Iterator[Use]:
    lines = (text := path.read_text("utf-8")).splitlines()
    calls = (node for node in ast.walk(ast.parse(text)) if isinstance(node, ast.Call))
    for call in sorted(calls, key=lambda call: (call.lineno, call.col_offset)):
        if (name := getattr(call.func, "id", None)) not in _TEXTS_TAKEN:
            continue
        texts = [part.value if isinstance(part, ast.Constant) else None for part in call.args]
        if any(
            isinstance(part, ast.JoinedStr | ast.BinOp | ast.IfExp)
            for part in call.args[: _TEXTS_TAKEN[name]]
        ):
            raise ValueError(f"{path}, line {call.lineno}: write the message out as one string.")
        above = lines[call.lineno - 2].strip()
        hint = above.removeprefix(_HINT) if above.startswith(_HINT) else ""
        yield from _use(name, texts, [keyword.arg for keyword in call.keywords], path, hint)


def in_template(path: Path) -> Iterator[Use]:
    for call in jinja2.Environment().parse(path.read_text("utf-8")).find_all(jinja2.nodes.Call):
        if (name := getattr(call.node, "name", None)) in _TEXTS_TAKEN:
            texts = [getattr(part, "value", None) for part in call.args]
            yield from _use(name, texts, [keyword.key for keyword in call.kwargs], path)


def in_declarations() -> Iterator[Use]:
    """The tables' labels, the problems' wording and the examples' notes need no marking."""
    columns = [*SETTINGS.values()]
    for table in TABLES.values():
        columns += filter(None, (*table.columns, table.per_item, table.per_vehicle))
    texts = [text for table in TABLES.values() for text in (table.label, table.help)]
    texts += (
        text for c in columns for text in (c.label, c.help, c.unit) if re.search("[a-z]", text)
    )
    yield from (Use(text, "planner/scenario/schema.py") for text in texts)
    for column in columns:
        yield from (Use(word, "planner/scenario/schema.py", "choice") for word in column.choices)
    for kinds in (Check, FileCheck, Refusal):
        file = f"{kinds.__module__.replace('.', '/')}.py"
        for kind in kinds:
            yield from (Use(t, file) for t in templates_in((kind.value.message, kind.value.fix)))
    for name, example in EXAMPLES.items():
        yield from (Use(text, f"data/{name}/README.md") for text in example.paragraphs)


def names_in(text: str) -> set[str]:
    return {re.split(r"[:.\[!]", part[1:-1])[0] for part in MARKUP.findall(text) if part[0] == "{"}


def faults_of(english: tuple[str, ...], translated: tuple[str, ...]) -> Iterator[str]:
    """Each has its plural forms, if any. A singular may spell its count out."""
    wanted = set(MARKUP.findall(english[-1]))
    for form, text in enumerate(translated):
        found = set(MARKUP.findall(text))
        is_singular = len(translated) > 1 and not form
        needed = wanted & set(MARKUP.findall(english[0])) if is_singular else wanted
        if not text:
            yield "it is not translated"
        elif needed - found or found - wanted:
            yield f"{', '.join(sorted((needed - found) | (found - wanted)))} must be as in English"
        elif set("{}") & set(MARKUP.sub("", text)):
            yield "a brace stands alone"
        elif text.count("**") != english[-1].count("**"):
            yield "its ** must be as in English"
        elif any(
            re.search(r"[^\w}]$", bold) and re.match(r"[\w{]", after)
            for bold, after in re.findall(r"\*\*(.+?)\*\*(.?)", text)
        ):
            yield "bold text that ends in punctuation needs a space after it, for Markdown"


def read(code: str) -> Catalog:
    if not (path := FOLDER / f"{code}.po").exists():
        return Catalog(code)
    with path.open("rb") as file:
        return read_po(file, abort_invalid=True)


def updated(old: Catalog, found: Iterable[Use]) -> Catalog:
    """Translations of messages that are gone are dropped, and new messages are left empty."""
    new = Catalog(
        old.locale,
        header_comment="# Model-written, and not reviewed by native speakers. See the manual.",
        fuzzy=False,
    )
    new.mime_headers = [("Plural-Forms", old.plural_forms)]
    for use in found:
        known = old.get(use.id, use.context)
        empty = "" if isinstance(use.id, str) else ("",) * new.num_plurals
        is_alike = known is not None and known.pluralizable != isinstance(use.id, str)
        message = new.add(
            use.id,
            known.string if known and is_alike else empty,
            locations=[(use.file, 0)],
            auto_comments=[use.hint] * bool(use.hint),
            context=use.context,
        )
        message.flags.clear()  # Babel takes a % for a format
    return new


def write(code: str, messages: Catalog) -> None:
    with (path := FOLDER / f"{code}.po").open("wb") as file:
        write_po(file, messages, width=0, include_lineno=False)
    # Dates and placeholder addresses would only change on every run, or mislead.
    unwanted = r'(?m)^"(Project|Report|POT-|PO-|Last-|Language-Team|Generated).*\n'
    path.write_text(re.sub(unwanted, "", path.read_text("utf-8")), "utf-8")


def _use(
    name: str, texts: Sequence[object], keywords: list[str | None], path: Path, hint: str = ""
) -> Iterator[Use]:
    """A call with a variable translates what is marked or declared elsewhere."""
    literal = [text for text in texts[: _TEXTS_TAKEN[name]] if isinstance(text, str)]
    if len(literal) == _TEXTS_TAKEN[name]:
        is_open = name == "marked" or None in keywords
        values = None if is_open else frozenset(filter(None, keywords))
        message = (literal[0], literal[1]) if name == "trn" else literal[-1]
        context = literal[0] if name == "trc" else None
        yield Use(message, path.relative_to(ROOT).as_posix(), context, values, hint)


def main() -> None:
    found = list(uses())
    for code in LANGUAGES.keys() - {ENGLISH}:
        write(code, messages := updated(read(code), found))
        empty = sum(not m.string or "" in tuple(m.string) for m in messages if m.id)
        print(f"{code}.po: {len(messages)} messages, {empty} to translate")


if __name__ == "__main__":
    main()
