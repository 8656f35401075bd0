"""The numbers of a published file, taken one by one, with errors that name the line."""

import re
from collections.abc import Iterator

from ..decimals import Number
from ..errors import InputError, shown
from ..limits import MAX_MAGNITUDE, MAX_ROWS, require_within

Line = tuple[int, str]

_DECIMAL = re.compile(r"([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,2})?")


def content_lines(text: str) -> list[Line]:
    """Each line that is more than a comment, with its number."""
    require_within(text.count("\n"), MAX_ROWS, "lines")
    lines = ((number, line.partition("#")[0].strip()) for number, line in enumerate(text.split("\n"), 1))
    return [(number, line) for number, line in lines if line]


class Scanner:
    """Reads a header and then records, such as jobs.

    Each record has a line of its own, so that a missing number cannot shift all that follow. With `wrapping`,
    a file that has another number of lines than of records is read as one run of numbers.
    """

    def __init__(self, lines: list[Line], wrapping: bool) -> None:
        self.lines, self.wrapping = lines, wrapping
        self.taken = 0
        self._flowing = False
        self._lines_begun = 0
        self._words: list[str] = []  # what is left of the present line, last first
        self.next_line("the header")

    @property
    def left_on_line(self) -> int:
        return len(self._words)

    def error(self, message: str) -> InputError:
        return InputError(f"line {self.lines[self._lines_begun - 1][0]}: {message}" if self.lines else message)

    def next_line(self, what: str) -> None:
        if self._lines_begun == len(self.lines):
            raise self.error(f"the file ends where {what} belongs")
        self._words = self.lines[self._lines_begun][1].split()[::-1]
        self._lines_begun += 1

    def records(self, count: int, noun: str) -> Iterator[int]:
        """Count from 0 through the records that make up the rest of the file."""
        self._flowing = self.wrapping and len(self.lines) - self._lines_begun != count
        for record in range(count):
            if not self._flowing:
                self._end_line("the header" if record == 0 else f"the {noun}")
            if not self._words:
                self.next_line(f"{noun} {record + 1:,} of {count:,}")
            yield record
        self._end_line(f"the last {noun}")
        if self._lines_begun < len(self.lines):
            self.next_line("more")
            raise self.error(f"the file goes on after the last {noun} that its header announces")

    def whole(self, what: str, least: int = 0, most: int = MAX_MAGNITUDE) -> int:
        number = self.number(what)
        if number != int(number):
            raise self.error(f"{what} must be a whole number, not {number}")
        if not least <= number <= most:
            raise self.error(f"{what} must be from {least:,} to {most:,}, not {int(number):,}")
        return int(number)

    def number(self, what: str) -> Number:
        word = self.word(what)
        if len(word) < 16 and word.isdecimal():
            number: Number = int(word)
        elif len(word) > 100 or not _DECIMAL.fullmatch(word):
            negative = word.startswith("-") and _DECIMAL.fullmatch(word[:100], 1)
            raise self.error(f"{shown(word)} stands where {what} belongs{', and is negative' if negative else ''}")
        elif (number := float(word)) > MAX_MAGNITUDE:
            raise self.error(f"{what} is {word}, past the limit of {MAX_MAGNITUDE:.0e}")
        self.taken += 1
        return number

    def word(self, what: str) -> str:
        if not self._words:
            if not self._flowing:
                raise self.error(f"the line ends where {what} belongs")
            self.next_line(what)
        return self._words.pop()

    def _end_line(self, what: str) -> None:
        if self._words:
            raise self.error(f"{shown(self._words[-1])} is left over after {what}")
