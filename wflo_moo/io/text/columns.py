"""What a table's headings mean: the quantity that a column holds, and its unit."""

import math
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import NamedTuple

NO_DIMENSION = "-"
US_SURVEY_FOOT = 1200 / 3937  # m


def _spelt(spellings: str, factor: float) -> dict[str, float]:
    return dict.fromkeys(spellings.split(), factor)


# Each table gives the factor to our unit, for a unit's spellings as `simplify` leaves them.
METRES = {
    **_spelt("m metre metres meter meters", 1.0),
    **_spelt("km kilometre kilometres kilometer kilometers", 1000.0),
    **_spelt("ft feet foot ift intlft intft intlfeet internationalfeet internationalfoot", 0.3048),
    **_spelt("usft ftus usfeet feetus usfoot footus sft usf surveyft surveyfeet", US_SURVEY_FOOT),
    **_spelt("surveyfoot ussurveyft ussurveyfeet ussurveyfoot", US_SURVEY_FOOT),
    **_spelt("yd yard yards", 0.9144),
    **_spelt("mi mile miles", 1609.344),
    **_spelt("nm nmi nauticalmiles", 1852.0),
    "cm": 0.01,
    "mm": 0.001,
}
METRES_PER_SECOND = {
    **_spelt("ms ms1 mps msec metressecond meterssecond metrespersecond meterspersecond", 1.0),
    **_spelt("kmh kmh1 kph kmph kmhr", 1 / 3.6),
    **_spelt("kn kt kts knot knots", 1852 / 3600),
    **_spelt("mph mih milesperhour", 0.44704),
    **_spelt("fts fps ftsec", 0.3048),
    "cms": 0.01,
}
DEGREES = {
    **_spelt("° o deg degs degree degrees", 1.0),  # º, often typed for °, simplifies to o
    **_spelt("rad radian radians", 180 / math.pi),
    "gon": 0.9,
    NO_DIMENSION: 1.0,
}
KILOWATTS = {
    **_spelt("w watt watts", 1e-3),
    **_spelt("kw kwe kilowatt kilowatts", 1.0),
    **_spelt("mw mwe megawatt megawatts", 1e3),
}
FRACTIONS = {
    **_spelt(f"{NO_DIMENSION} 1 01 pu fraction ratio unitless dimensionless", 1.0),
    **_spelt("% percent pct", 0.01),
    **_spelt("‰ permille", 1e-3),
}

_UNITS = {*METRES, *METRES_PER_SECOND, *DEGREES, *KILOWATTS, *FRACTIONS} - {"o", "1", "01"}
_UNCONVERTED = ("bft", "beaufort", "hp")  # units that a bare word in a heading may name
_LOGGER_WORDS = {"avg", "smp", "wvc"}  # Campbell loggers add a row of these under the units
# What may stand in a heading's brackets without changing the meaning of its numbers.
_REMARKS = "avg|average|mean|agl|aboveground(?:level)?|true|from|north|n|clockwise|cw|decimal|0360"
_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_DASH_IN_BRACKETS = re.compile(r"[(\[] ?[-–—−] ?[)\]]")
_SCALE_OR_SENSE = re.compile(
    r"^x?(0+1|10|1e\d)|^(k|s|to|ccw)$|tenth|thousand|toward|going|west|south|anticlock|counterclock"
)
_HEIGHT = re.compile(r"\s*[1-9]\d{0,2}(\.\d+)?\s*m\s*", re.IGNORECASE)
_LIKE_A_UNIT = re.compile(r"(?!n/a)[a-z]{1,6}/[a-z]{1,4}\d?|(°|deg(rees?)?)[ _]?[a-z]{1,5}", re.I)


def simplify(text: str) -> str:
    """``text`` without case, spaces or punctuation: "Wind Speed" and wind_speed are one name."""
    return re.sub(r"[^\w%°‰]|_", "", unicodedata.normalize("NFKC", text).casefold())


def is_unit(text: str) -> bool:
    """Whether a cell under the heading describes its column instead of holding data."""
    is_known = _as_unit(text) in _UNITS or simplify(text) in _LOGGER_WORDS
    return is_known or bool(_BRACKETS.fullmatch(text) or _LIKE_A_UNIT.fullmatch(text))


class Column(NamedTuple):
    """A column's position, its heading and the simplified name in that.

    ``stated`` is all that its brackets and a row of units say. `ColumnKind.measure` finds the
    ``unit`` among that, and the ``factor`` to our unit, which is NaN for an unknown one.
    """

    position: int
    heading: str
    name: str
    stated: tuple[str, ...] = ()
    unit: str = ""
    factor: float = 1.0

    @classmethod
    def parse(cls, position: int, heading: str) -> "Column":
        """Split a heading such as "Power [kW]"; a height in brackets belongs to the name."""
        heading = " ".join(heading[:200].split())
        stated = [text for text in _BRACKETS.findall(heading) if not _HEIGHT.fullmatch(text)]
        name = _BRACKETS.sub(lambda found: "" if found[1] in stated else found[1], heading)
        return cls(position, heading, simplify(name), tuple(stated))

    def with_unit(self, cell: str) -> "Column":
        """The column with what a cell in a row of units says about it."""
        if not cell or simplify(cell) in _LOGGER_WORDS:
            return self
        if self.stated and _as_unit(cell) == NO_DIMENSION:  # a mere filler
            return self
        return self._replace(stated=(*self.stated, cell[:200]))

    def phrases(self) -> list[str]:
        """Every run of up to three words outside the heading's brackets, the longest first."""
        words = re.findall(r"[^\W_]+|[%°‰]", _BRACKETS.sub(" ", self.heading))
        return [
            simplify("".join(words[start : start + length]))
            for length in (3, 2, 1)
            for start in range(len(words) - length + 1)
        ]


@dataclass(frozen=True)
class ColumnKind:
    """What a reader looks for in a table.

    Parameters
    ----------
    name
        What messages call it.
    pattern
        A regular expression for its simplified headings.
    units
        The factor from each unit to ours. Any other unit is refused, unless this is empty.
    remarks
        A regular expression for further words in brackets that are no unit.
    headings
        Some headings that are recognised, for the message when none is found.
    """

    name: str
    pattern: str
    units: Mapping[str, float] = field(default_factory=dict)
    remarks: str = ""
    headings: tuple[str, ...] = ()

    def match(self, column: Column) -> Column | None:
        """``column`` with its unit and factor if it holds this quantity, as power_kw does."""
        suffixes = "|".join(unit for unit in self.units if not unit.isdigit())
        found = re.fullmatch(f"(?:{self.pattern})(?:(?:in)?(?P<unit>{suffixes}))??", column.name)
        return self._measured(column, found["unit"] or "") if found else None

    def measure(self, column: Column) -> Column:
        """``column`` with its unit and factor, whatever its name, as in WS_kmh_mast2."""
        words = (*self.units, *_UNCONVERTED)
        named = (text for text in column.phrases() if text in words and not text.isdigit())
        return self._measured(column, next(named, ""))

    def resembles(self, column: Column) -> bool:
        """Whether the heading, though not recognised, was probably meant as this quantity."""
        if get_close_matches(column.name, map(simplify, self.headings), cutoff=0.8):
            return True
        return any(len(text) > 1 and re.fullmatch(self.pattern, text) for text in column.phrases())

    def _measured(self, column: Column, unit_in_name: str) -> Column:
        if not self.units:
            return column
        stated = [self._without_remarks(_as_unit(text)) for text in column.stated]
        together = "".join([unit_in_name, *stated])
        if self.units.get(together, 0) < 0:  # a unit and a hemisphere, as in "lon (deg) (W)"
            return column._replace(unit=together, factor=self.units[together])
        units = [unit for unit in (*stated, unit_in_name) if unit]
        if NO_DIMENSION not in self.units and not _DASH_IN_BRACKETS.search(column.heading):
            units = [unit for unit in units if unit != NO_DIMENSION]  # it fills a row of units
        if any(unit in self.units for unit in units):  # then other brackets may hold any remark
            units = [unit for unit in units if unit in self.units or _changes_numbers(unit)]
        if not units:
            return column
        factors = {self.units.get(unit, math.nan) for unit in units}
        factor = factors.pop() if len(factors) == 1 else math.nan
        return column._replace(unit=units[0], factor=factor)

    def _without_remarks(self, text: str) -> str:
        if text in self.units:
            return text
        remarks = f"(?:{'|'.join(filter(None, [_REMARKS, self.remarks]))}){{0,6}}"
        units = "|".join(self.units)
        found = re.fullmatch(f"{remarks}(?:(?:in)?(?P<unit>{units}))?{remarks}", text)
        return (found["unit"] or "") if found else text


def _changes_numbers(text: str) -> bool:
    """Whether a simplified remark is a unit, a scale or a sense, as "x1000" and "towards" are."""
    return text in _UNITS or text in _UNCONVERTED or bool(_SCALE_OR_SENSE.search(text))


def _as_unit(text: str) -> str:
    return NO_DIMENSION if re.fullmatch(r"[(\[ ]*[-–—−]+[)\] ]*", text) else simplify(text)
