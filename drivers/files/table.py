"""CSV as people and spreadsheets save it: any delimiter, title rows, any letter case."""

import csv
import io
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

from drivers.files.problems import Place, bad_input
from drivers.files.text import decode

DELIMITERS = (",", ";", "\t", "|", " ")
HEADER_SEARCH_LINES = 50
HEADER = re.compile(
    r"(?P<name>.*?)(?:[\s_]*[(\[](?P<unit>.*)[)\]]|[\s_](?P<tail>m|deg|s|ms|us|ns|dps|g|ut))?"
)
PLAIN_UNITS = {"m", "metres", "meters", "deg", "degrees", "°", "\ufffd"}
# Not a spreadsheet's #N/A, #DIV/0! or ####, which stand where a number should.
COMMENT = re.compile(r"\s*#(?![A-Z¡¿][A-Z/0]+[!?]?$|#+$)")
NO_NUMBER = {
    "nan",
    "-nan",
    "inf",
    "-inf",
    "infinity",
    "-infinity",
    "na",
    "n/a",
    "#n/a",
    "null",
    "none",
    "-",
}
GROUPED_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")


@dataclass(frozen=True)
class Table:
    name: str
    delimiter: str
    columns: dict[str, int]
    units: dict[str, str]
    rows: list[list[str]]
    lines: list[int]

    def place(self, row: int, column: str) -> Place:
        before = self.rows[row][: self.columns[column]]
        return Place(self.name, self.lines[row], sum(len(cell) + 1 for cell in before) + 1)

    def words(self, column: str) -> list[str]:
        index = self.columns[column]
        return [row[index].strip() if index < len(row) else "" for row in self.rows]

    def numbers(
        self, column: str, *, blank: float | None = None, gaps: bool = False
    ) -> list[float]:
        """An empty cell is an error unless `blank` stands in for it; with `gaps`, for NaN too."""
        words = self.words(column)
        with suppress(ValueError):
            if "_" not in "".join(words) and math.isfinite(sum(plain := list(map(float, words)))):
                return plain
        points_are_decimal = self.delimiter == "," or any("." in word for word in words)
        values = []
        for row, word in enumerate(words):
            if blank is not None and (not word or (gaps and word.lower() in NO_NUMBER)):
                values.append(blank)
                continue
            if points_are_decimal and "," in word and GROUPED_THOUSANDS.fullmatch(word):
                raise bad_input(
                    self.place(row, column),
                    f"the comma in '{word}' could mark decimals or thousands",
                    "Write it with a decimal point and no grouping",
                )
            value = _number(word)
            if not math.isfinite(value):
                cause = f"{column} is '{word}', not a number" if word else f"{column} is empty"
                raise bad_input(self.place(row, column), cause, "Correct or delete the row")
            values.append(value)
        return values


def as_text_cell(text: str) -> str:
    """A spreadsheet would run text that begins like a formula."""
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text


def read_table(
    data: bytes,
    name: str,
    needs: Sequence[Sequence[str]],
    aliases: Mapping[str, str],
    plain_units: bool = True,
) -> Table:
    """Read the table whose header has all the columns of one of the groups in `needs`.

    With `plain_units`, a header may give no unit but metres or degrees.
    """
    text = decode(data, name, numbers_only=True)
    nearest: tuple[int, int, list[str]] = (0, 1, [])
    for number, line in enumerate(text.split("\n", HEADER_SEARCH_LINES)[:-1] or [text], start=1):
        for delimiter in DELIMITERS:
            cells = next(_rows(line.strip(" ").lstrip("# "), delimiter, Place(name, number)))[1]
            titles = [_title(cell, aliases) for cell in cells]
            if any(set(group) <= {title for title, _ in titles} for group in needs):
                known = {*aliases.values(), *(column for group in needs for column in group)}
                columns = _columns(titles, known, Place(name, number), plain_units)
                units = {column: titles[index][1] for column, index in columns.items()}
                body = "".join(text.split("\n", number)[number:])
                return _filled(Table(name, delimiter, columns, units, [], []), cells, body, number)
            for group in needs:
                missing = [column for column in group if column not in dict(titles)]
                if len(group) - len(missing) > nearest[0]:
                    nearest = len(group) - len(missing), number, missing
    found, number, missing = nearest
    cause = (
        f"there is no column {' or '.join(missing)}" if found else "no header row names the columns"
    )
    wanted = " or ".join(",".join(group) for group in needs)
    raise bad_input(Place(name, number), cause, f"Begin the file with {wanted}")


def _filled(table: Table, header: list[str], body: str, above: int) -> Table:
    name = table.name
    for line, row in _rows(body, table.delimiter, Place(name, above + 1)):
        if not "".join(row).strip() or COMMENT.match(row[0]) or row == header:
            continue
        if "".join(row[len(header) :]).strip():
            raise bad_input(
                Place(name, line),
                f"this row has {len(row)} values and the header has {len(header)}",
                "With decimal commas, separate the columns with semicolons",
            )
        table.rows.append(row)
        table.lines.append(line)
    return table


def _rows(text: str, delimiter: str, start: Place) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text + "\n"), delimiter=delimiter, skipinitialspace=True)
    line = start.line
    try:
        for row in reader:
            yield line, row
            line = start.line + reader.line_num
    except csv.Error as error:
        raise bad_input(Place(start.file, line), f"this is not CSV: {error}") from None


def _title(cell: str, aliases: Mapping[str, str]) -> tuple[str, str]:
    match = HEADER.fullmatch(" ".join(cell.lower().split()))
    assert match is not None
    return aliases.get(match["name"], match["name"]), (match["unit"] or match["tail"] or "").strip()


def _columns(
    titles: list[tuple[str, str]], known: set[str], place: Place, plain_units: bool
) -> dict[str, int]:
    columns: dict[str, int] = {}
    for index, (title, unit) in enumerate(titles):
        if title not in known:
            continue
        if title in columns:
            raise bad_input(place, f"two columns give {title}", "Rename or delete one")
        if plain_units and unit and unit not in PLAIN_UNITS:
            raise bad_input(place, f"{title} is in '{unit}'", "Convert it to metres or degrees")
        columns[title] = index
    return columns


def _number(word: str) -> float:
    if "_" in word:  # Python would read 1_5 as 15.
        return math.nan
    try:
        return float(word.replace(",", ".").replace("\u2212", "-"))
    except ValueError:
        return math.nan
