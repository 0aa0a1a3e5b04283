"""The code and wording of every problem that only a file can have.

The reader also reports those of `scenario/messages.py`. To add one, declare it here and list its
code in docs/scenario-format.md.
"""

from __future__ import annotations

from enum import unique

from planner.scenario.faults import By, Kind, Plural, When, error, warning
from planner.scenario.messages import CELL_IS_EMPTY, DID_YOU_MEAN, RENAME_OR_REMOVE
from planner.text.language import marked

_SAVE_AS_UTF8 = 'Save it as "CSV UTF-8".'
# The system gives its `reason` in English. These are the usual ones, and others stay as they are.
SYSTEM_REASONS = (
    marked("Permission denied"),
    marked("No space left on device"),
    marked("Read-only file system"),
)


@unique
class FileCheck(Kind):
    # Whole files. `file` is added where the `FileError` is caught.
    FILE_NOT_FOUND = error("{file} does not exist.", "Check the name and the folder.")
    FILE_NOT_READABLE = error(
        "{file} cannot be opened ({reason:translated}).", "Check its permissions."
    )
    FILE_DAMAGED = error(
        "{file} is damaged, protected by a password, or not what its name says.",
        "Open it in the program that made it, and save a new copy.",
    )
    FILE_PROTECTED = error(
        "{file} is protected by a password.", "Save a copy without the password."
    )
    UNSUPPORTED_FILE = error("{file} is not a workbook or a CSV file.", "Save it as .xlsx or .csv.")
    UNSUPPORTED_WORKBOOK = error(
        "{file} is not a kind of workbook that can be read.", "Save it as .xlsx."
    )
    NESTED_ZIP = error("{file} is a zip inside a zip or folder.", "Unpack it.")
    NO_FILES = error(
        "{file} holds no workbook or CSV file.",
        When("is_zip", "Zip the scenario's tables.", "Choose the folder that has the tables."),
    )
    TOO_MANY_FILES = error(
        "{file} has more than the size limit of {limit:number} files.",
        "Keep only the scenario's tables.",
    )
    FILE_TOO_LARGE = error(
        When(
            "unpacked",
            "{file} is too large: unpacked, it is over the size limit of {limit_mb:number} MB.",
            "{file} is too large: it is over the size limit of {limit_mb:number} MB.",
        ),
        "Remove the pictures, sheets and files that the plan does not need.",
    )
    SHEET_TOO_LARGE = error(
        By(
            "measure",
            {
                "rows": "{file} is too large: it has more than the size limit of "
                "{limit:number} rows.",
                "columns": "{file} is too large: it has more than the size limit of "
                "{limit:number} columns.",
                "cells": "{file} is too large: it has more than the size limit of "
                "{limit:number} cells.",
            },
        ),
        "Remove what the plan does not need, and any stray cell far from the table.",
    )
    UNCLOSED_QUOTE = error(
        '{file} has a quotation mark (") in row {row} that is never closed.',
        "Remove it, or add the closing one.",
    )
    TEXT_DAMAGED = error("{file} has damaged text in line {line}.", _SAVE_AS_UTF8)
    WRONG_CODE_PAGE = error("{file} is not {code_page_name:translated} text.", _SAVE_AS_UTF8)
    CODE_PAGE_ASSUMED = warning(
        '{file} was read as {code_page_name:translated} text, giving "{sample}".',
        'If that looks wrong, save the file as "CSV UTF-8".',
    )

    # Which sheet holds which table
    NO_TABLE_FOUND = error(
        When(
            "table",
            "Nothing here holds the {table} table.",
            "Nothing here holds any of a scenario's tables.",
        ),
        "Name each sheet or CSV file after its table: {tables:commas}.",
    )
    PLAN_NOT_SCENARIO = error(
        "{file} is an exported plan, not a scenario.", "Choose the scenario's workbook."
    )
    DUPLICATE_SHEET = error(
        "{sheet:sheet} and {other:sheet} both look like this table.",
        "Keep one, or join them into one.",
    )
    SHEET_ASSUMED = warning(
        When(
            "hidden",
            "{sheet:sheet} was read as this table, although it is hidden.",
            When(
                "is_first",
                "{sheet:sheet} was read as this table: it comes first in a file of that name.",
                "{sheet:sheet} was read as this table, which it resembles.",
            ),
        ),
        'If that is wrong, name the right one "{table}".',
    )
    SHEET_NAMED_OTHERWISE = warning(
        "{sheet:sheet} is named like the {table} table.", "Check the file."
    )
    SHEET_NOT_USED = warning(
        "{sheet:sheet} is not read: it is not named after a table.",
        "If it is one, name it {tables:commas}.",
    )
    CAPACITY_NOT_FOUND = warning(
        "No distribution centers were found, so goods go straight from the reserves to the areas. "
        "{sheet:sheet} is not read.",
        'If it lists them, name it "capacity". If there are none, set bypass_centers to yes.',
    )
    SHEET_SUPERSEDED = warning(
        "{sheet:sheet} is not read, because {other:sheet} holds this table.",
        "If it is the right one, remove the other.",
    )

    # Columns
    NO_HEADER_ROW = error(
        When(
            "is_data",
            "There is no header row: the table starts with {headers:quoted}.",
            "None of these headers is known: {headers:quoted}.",
        ),
        When(
            "is_data",
            "Add a first row that names the columns: {columns:commas}.",
            "Rename them. The known ones are {columns:commas}.",
        ),
    )
    QUANTITY_NOT_FOUND = error(
        'This is a long table: "{item_column}" names each row\'s item. '
        "Which column is the quantity?",
        When(
            "candidates",
            'Name it "quantity". Those with figures are {candidates:quoted}.',
            'Add a column named "quantity".',
        ),
    )
    TIMES_NOT_LENGTHS = error(
        '"{unit}" says that this matrix holds times, not lengths.',
        "Give the lengths in km. To use times too, list the roads under from, to, km and hours.",
    )
    COLUMN_WITHOUT_HEADER = error(
        When(
            "cell", '"{cell}" stands in a column that has no header.', "This column has no header."
        ),
        (
            "Give the column a header, or clear it.",
            When("delimiter", 'A value with "{delimiter}" in it needs quotation marks.'),
        ),
    )
    COLUMN_ASSUMED = warning(
        When(
            "unit",
            'This column was read as "{column}", in {unit}.',
            'This column was read as "{column}".',
        ),
        When(
            "unit",
            "If that is wrong, add its unit to the header.",
            'If that is wrong, name the right column "{column}".',
        ),
    )
    COLUMN_NOT_USED = warning(
        "This column is not used.",
        When(
            "newer",
            'To have it read as "{newer}", set format_version to 2 in settings.',
            (DID_YOU_MEAN, "If the plan needs it, give it the name of a known column."),
        ),
    )
    COLUMN_CHANGES_AMOUNTS = warning(
        "This column may change the amounts, but it was not applied: every row counts in full, "
        "in the item's own unit.",
        "Import this table by itself, which can leave out rows and multiply packs out.",
    )
    NAME_COLUMN_NOT_USED = warning(
        'This column is not used: the rows are named by "{other}".',
        'To use it instead, name it "{column}".',
    )
    ITEMS_ADDED = warning(
        "Added with default figures: {items:quoted}.",
        "After the import, check the unit, weight and importance.",
    )

    # Rows
    UNKNOWN_ITEM = error(
        When(
            "may_be_vehicle",
            '"{name}" is not a known item or vehicle.',
            '"{name}" is not a known item.',
        ),
        (DID_YOU_MEAN, RENAME_OR_REMOVE),
    )
    ITEM_NOT_NAMED = error(CELL_IS_EMPTY, "Name the item.")
    DUPLICATE_VALUE = error(
        'Duplicate: "{name}" already has a value for {column} in row {first_row}.',
        When("is_quantity", "Keep one of the rows, or add them up.", "Make them agree."),
    )
    NAME_FILLED_DOWN = warning(
        'Rows without a name were given the one above: here, "{name}".',
        "If that is wrong, fill in every row's name.",
    )
    ROW_ABOVE_HEADER = warning(
        "This row has figures but stands above the header, so it is not read.",
        "If it belongs to the table, move it below the header.",
    )
    RAGGED_ROW = warning(
        Plural(
            "cells",
            "This row has {cells} cell, but the header has {header_cells}.",
            "This row has {cells} cells, but the header has {header_cells}.",
        ),
        "Check that each value is in its column.",
    )
    NOTE_LEFT_OUT = warning(
        '"{text}" was taken for a note, and left out.', "If it is not one, fill in its row."
    )
    UNNAMED_TOTAL_LEFT_OUT = warning(
        "This row has no name and adds up the others, so it was left out as a total.",
        "If it is not a total, give it a name.",
    )
    WRONG_TOTAL_LEFT_OUT = warning(
        '"{name}" was left out as a total, but it is not the sum of the other rows.',
        "Check for a missing row. If it is a place, give it lat and lon.",
    )
    TOTAL_KEPT = warning(
        '"{name}" is the sum of other rows, but was kept.',
        "If it is a total, delete the row.",
    )

    # One cell
    ERROR_IN_CELL = error("This cell shows the error {cell}.", "Mend it, or type the value.")
    FORMULA_WITHOUT_VALUE = error(
        "This formula has no stored value.",
        When(
            "may_be_blank",
            "Type the value, or clear the cell.",
            "Recalculate and save the workbook in Excel or LibreOffice, or type the value.",
        ),
    )
    DATE_IN_CELL = error(
        "{cell} is a date or a time. Spreadsheets turn entries such as 1.5 or 3-4 into dates.",
        "Format the cell as text, and type it again.",
    )
    PERCENTAGE_IN_CELL = error("{cell} is a percentage.", "Type the amount itself.")
    MERGED_FIGURE = error(
        "{cell} is merged over several cells: is it for each, or shared?",
        "Unmerge the cells and type the figure for each.",
    )
    NOT_COORDINATES = error('"{cell}" is not a latitude and a longitude.', "Type 27.78, 120.66.")
    AMBIGUOUS_NUMBER = error(
        '"{cell}" is ambiguous: it could be {large:.0f} or {small:g} (with decimals), '
        "and nothing else in the file shows which is the decimal mark.",
        "Type {large:.0f} for the first, or {digits}0 for the second.",
    )
    DECIMAL_MARK_ASSUMED = warning(
        When(
            "is_decimal_mark",
            By(
                "separator",
                {
                    ",": '"{digits}" was read as {number:.12g}: the comma as the decimal mark.',
                    ".": '"{digits}" was read as {number:.12g}: the point as the decimal mark.',
                },
            ),
            By(
                "separator",
                {
                    ",": '"{digits}" was read as {number:.12g}: '
                    "the comma as a thousands separator.",
                    ".": '"{digits}" was read as {number:.12g}: '
                    "the point as a thousands separator.",
                },
            ),
        ),
        "If that is wrong, save this column's numbers without thousands separators.",
    )
    READ_AS_EMPTY = warning(
        By(
            "blank_means",
            {
                "no_limit": '"{cell}" was read as an empty cell, which means no limit.',
                "need_per_person": '"{cell}" was read as an empty cell, '
                "which means people times need per person.",
                "estimated_length": '"{cell}" was read as an empty cell, '
                "which means a length estimated from coordinates, or as unlisted_roads says.",
            },
        ),
        When("may_be_closed", "Type closed for no road.", "Type 0 for none."),
    )

    # Units
    UNIT_NOT_CONVERTIBLE = error(
        When(
            "wanted_unit",
            '"{unit}" cannot be converted to {wanted_unit}.',
            '"{unit}" cannot be converted to a plain number.',
        ),
        (
            When("needs_weight", "Give the item's kg_per_unit.", "Convert the figures."),
            When("in_header", "Or take the unit out of the header."),
        ),
    )
    UNIT_DOES_NOT_FIT = error('"{unit}" does not fit this column.', "Remove it.")
    CONFLICTING_UNITS = error(
        'The row says "{row_unit}", but the header says "{header_unit}".',
        "Keep the unit in one of the two places.",
    )
    UNIT_IGNORED = warning(
        When(
            "times",
            '"{unit}" was not converted: the figures were taken as they stand, times {times}.',
            '"{unit}" was not converted: the figures were taken as they stand.',
        ),
        "Check them.",
    )
    NOTE_UNIT_IGNORED = warning(
        'This note names the unit "{unit}", which was not applied.',
        'If it holds, put it in the headers: "Masks ({unit})".',
    )
    TITLE_UNIT_APPLIED = warning(
        'The unit "{unit}" above the table was applied to this column.',
        "If that is wrong, put the column's own unit in its header.",
    )
    UNITS_READ_AS_PACKS = warning(
        '"{unit}" may mean single pieces, but each was read as one "{own_unit}".',
        'If they are pieces, divide them by the number in a pack. If not, write "{own_unit}".',
    )
    CURRENCIES_DIFFER = warning(
        'Currencies differ: this is in "{currency}", but {other_column} in {other_table} says '
        '"{other}". Nothing is converted, so they are counted as if they were one.',
        "Convert the figures to one currency.",
    )
    WEIGHTS_CONVERTED = warning(
        "Weights were turned into {unit} at {kg:g} kg each.", "Check the item's kg_per_unit."
    )

    # Shaping one table on import
    SHEET_NOT_FOUND = error('{file} has no sheet "{name}".', "Choose one of {sheets:quoted}.")
    SHEET_CHOSEN = warning("{sheet:sheet} was read.", "To read another, name it (--sheet).")
    STEP_NOT_TAKEN = warning(
        "This column may change the amounts, but it was not applied: every row counts in full.",
        "To apply it, choose it with --expiry, --pack, --latest or --without.",
    )
    COLUMN_NOT_FOUND = error(
        '{file} has no column "{name}".', (DID_YOU_MEAN, "Its columns are {headers:quoted}.")
    )
    COLUMN_NOT_CHOSEN = error('No column is chosen as "{role}".', "Choose one of {headers:quoted}.")
    COLUMN_CHOSEN_TWICE = error("This column is chosen for two things.", "Choose another for one.")
    ONLY_FOR_PLACES = error(
        "Only a table of places can be added up, grouped or joined.", "Leave those steps out."
    )
    VALUE_NOT_FOUND = warning('No row says "{value}".', (DID_YOU_MEAN, "Check the spelling."))
    NO_ROWS_LEFT = error(
        When("rows", "The choices leave out all of the rows.", "There are no rows to import."),
        When("rows", "Keep more of them.", "Check the file, and whether it has a header row."),
    )
    NOT_A_DATE = error('"{cell}" is not a date.', "Type one such as 2027-03-31, or clear the cell.")
    DAY_FIRST_ASSUMED = warning(
        "These dates can be read either way. They were read with the day before the month.",
        "If that is wrong, say that the month comes first.",
    )
    NOT_A_PACK_SIZE = error(
        '"{cell}" does not say how much {item} a pack holds, counted in {unit}.',
        'Type a number, or such as "Box of 50" or "12 x 500 ml".',
    )
    PLACE_NOT_NAMED = error(CELL_IS_EMPTY, "Name the place, or leave out the rows that have none.")
    REPEATED_ROWS = error(
        (
            'Duplicate: this repeats "{name}" of row {first_row}.',
            When(
                "are_several",
                Plural(
                    "count",
                    "In all, {count:number} row repeats an earlier one.",
                    "In all, {count:number} rows repeat an earlier one.",
                ),
            ),
        ),
        "Add them up (--sum), keep the latest (--latest), or tell namesakes apart (--parent).",
    )
    NAMESAKES = error(
        '"{name}" is also in row {first_row}, at another position.',
        "Choose a column that tells them apart, such as a province or a code (--parent).",
    )
    TOO_MANY_PLACES = error(
        "{count:number} places are more than the size limit of {limit:number}.",
        "Group them into their districts (--group), or keep only some rows (--where).",
    )
    TOO_MANY_ITEMS = error(
        Plural(
            "count",
            "The file names {count:number} new item, and the size limit is {limit:number} in all.",
            "The file names {count:number} new items, and the size limit is {limit:number} in all.",
        ),
        "Check which column is the item, or keep only the rows of some items (--where).",
    )
    GOODS_CREATED = warning(
        (
            By(
                "table",
                {
                    "items": "New, with an assumed worth and a usual weight: {names:quoted}.",
                    "vehicles": "New, with assumed figures and costs: {names:quoted}.",
                },
            ),
            When("unweighed", "No weight is known for {unweighed:quoted}, so each unit is 1 kg."),
        ),
        "Check them after the import.",
    )
    NEW_NAME_IS_NEAR = warning(
        '"{name}" is new, but resembles "{nearest}".', "If they are the same, match them (--match)."
    )
    NOTHING_TO_JOIN = error(
        When(
            "has_coordinates",
            "No column of {file} names the same places as this file.",
            "{file} has no coordinates that can be read.",
        ),
        When(
            "has_coordinates",
            "Choose the two columns that match (--join), or another file.",
            "It needs columns of latitude and longitude in degrees, or one of points.",
        ),
    )
    NOT_JOINED = warning(
        When(
            "are_namesakes",
            "{file} has several places called {names:listed}, so none was taken.",
            "Not in {file}: {names:listed}.",
        ),
        When(
            "are_namesakes",
            "Match a second pair of columns, such as the province.",
            "Leave such places out, or look them up after the import.",
        ),
    )
    SCENARIO_NOT_WRITABLE = error(
        When(
            "reason",
            "{file} cannot be written ({reason:translated}).",
            "{file} is not a folder or an .xlsx workbook, so it cannot be changed.",
        ),
        When(
            "reason",
            "Close it in other programs, and check its permissions.",
            "Unpack it, or save it as .xlsx.",
        ),
    )
