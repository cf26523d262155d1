"""The symbols of units and currencies. Case is part of a symbol: mW is not MW."""

import unicodedata

_PREFIXED = {
    "g": "n µ m k",
    "m": "n µ m c k",
    "l": "µ m c d h",
    "L": "µ m c d",
    "s": "n µ m",
    "mol": "n µ m",
    "Hz": "k M G T",
    "W": "m k M G",
    "Wh": "k M G",
    "V": "m k",
    "A": "m",
    "Ah": "m",
    "Pa": "h k M",
    "J": "k M",
    "N": "k",
    "B": "k K M G T Ki Mi Gi Ti",
    "b": "k M G",
    "bps": "k M G",
    "Ω": "k M",
}
# These are units wherever they stand.
_CERTAIN = frozenset(
    [prefix + base for base, prefixes in _PREFIXED.items() for prefix in prefixes.split()]
    + "°C °F ℃ ℉ Hz Wh Nm mcg kcal mmHg dB dpi ppi px ppm rpm psi mph ft oz lb lbs yd m² m³ cm² cm³ km²".split()  # noqa: SIM905
)
# These are words, letters or marks too, and are units only after a number.
_AFTER_A_NUMBER = frozenset("g m l L s h t K V W A J N B Pa Ω mol bar in mi gal pt min % ‰ °".split())  # noqa: SIM905
_CURRENCY_CODES = {"EUR": "€", "USD": "$", "GBP": "£", "JPY": "¥"}
_SPELLINGS = {"℃": "°C", "℉": "°F", "mcg": "µg", "lbs": "lb", "KB": "kB", "％": "%"} | _CURRENCY_CODES


def _with_micro_sign(token: str) -> str:
    return token.replace("μ", "µ")  # the Greek letter, which looks the same


def is_unit(token: str) -> bool:
    return _with_micro_sign(token) in _CERTAIN


def is_currency(token: str) -> bool:
    return token in _CURRENCY_CODES or (len(token) == 1 and unicodedata.category(token) == "Sc")


def may_be_unit(token: str) -> bool:
    """Whether a token is a unit or a currency if it stands beside a number."""
    return is_unit(token) or is_currency(token) or token in _AFTER_A_NUMBER or token in _SPELLINGS


def unit_value(token: str) -> str:
    """One spelling for each unit. The litre has two."""
    token = _with_micro_sign(token).replace("º", "°").replace(" ", "")
    return _SPELLINGS.get(token, token[:-1] + "l" if token.endswith("L") else token)
