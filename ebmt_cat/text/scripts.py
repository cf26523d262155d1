"""What scripts differ in. The ranges of characters are for use within the brackets of a regular expression."""

import re
import unicodedata

# Thai, Lao, Burmese, Khmer, kana and Han.
UNSPACED = (
    r"\u0e01-\u0eff\u1000-\u109f\u1780-\u17d3\u3005-\u3007\u3041-\u30fa\u30fc-\u30ff\u3400-\u9fff\uf900-\ufaff"
    r"\uff66-\uff9f\U00020000-\U0003134f"
)
# Combining marks and joiners, which `\w` leaves out.
MARKS = (
    r"\u00ad\u0300-\u036f\u0483-\u0489\u0591-\u05bd\u05bf-\u05c7\u0610-\u061a\u064b-\u065f\u0670\u06d6-\u06ed"
    r"\u0900-\u0963\u0970-\u0dff\u0f71-\u0fbc\u1ab0-\u1aff\u1dc0-\u1dff\u200c\u200d"
)

has_unspaced = re.compile(f"[{UNSPACED}]").search


def is_in_capitals(text: str) -> bool:
    """Whether all of a text's letters are capitals. To `str.isupper`, so is Japanese with one acronym in it."""
    return text.isupper() and all(map(str.isupper, filter(str.isalpha, text.replace("ß", ""))))


def is_in_other_script(word: str) -> bool:
    """Whether a word of several letters is in another script than Latin. A single one may be a symbol, such as "μ"."""
    return len(word) > 1 and word.isalpha() and not any("LATIN" in unicodedata.name(letter, "") for letter in word)
