"""The languages that a column heading can name: `de`, `DE-de`, `German`, `Deutsch`, `English (en-GB)`."""

import re
import unicodedata

from ebmt_cat.text.languages import is_language_tag, language_of, normalise

# Each language's code, its English name, its own, and for the commonest what their neighbours call them.
_NAMES = """
af afrikaans; ar arabic العربية; be belarusian беларуская; bg bulgarian български; bn bengali বাংলা;
bs bosnian bosanski; ca catalan català; cs czech čeština tschechisch; cy welsh cymraeg; da danish dansk dänisch;
de german deutsch allemand alemán tedesco duits alemão немецкий niemiecki tyska saksa ドイツ語;
el greek ελληνικά; et estonian eesti; eu basque euskara; fa persian farsi فارسی; fi finnish suomi finnisch;
en english englisch anglais inglés inglese engels inglês английский angielski engelska engelsk englanti 英語 英语 英文;
es spanish español castellano spanisch espagnol spagnolo spaans espanhol испанский;
fr french français französisch francés francese frans francês французский francuski フランス語;
ga irish gaeilge; gl galician galego; he hebrew עברית; hi hindi हिन्दी; hr croatian hrvatski; hu hungarian magyar;
hy armenian հայերեն; id indonesian; is icelandic íslenska; it italian italiano italienisch italien;
ja japanese 日本語 japanisch japonais; ka georgian ქართული; kk kazakh; ko korean 한국어; lt lithuanian lietuvių;
lv latvian latviešu; mk macedonian македонски; ms malay; mt maltese malti; nb norwegian norsk bokmål; nn nynorsk;
nl dutch nederlands niederländisch néerlandais; pl polish polski polnisch polonais;
pt portuguese português portugiesisch portugais portugués; ro romanian română; ru russian русский russisch russe ruso;
sk slovak slovenčina; sl slovenian slovene slovenščina; sq albanian shqip; sr serbian српски srpski;
sv swedish svenska schwedisch; sw swahili kiswahili; ta tamil தமிழ்; th thai ไทย; tr turkish türkçe türkisch;
uk ukrainian українська; ur urdu اردو; vi vietnamese; zh chinese 中文 chinesisch chinois
"""
_CODES = {name: row.split()[0] for row in _NAMES.split(";") for name in row.split()[1:]}
_QUALIFIERS = {"traditional": "Hant", "simplified": "Hans", "latin": "Latn", "cyrillic": "Cyrl", "brazil": "BR"}
_QUALIFIERS |= {"portugal": "PT", "canada": "CA", "uk": "GB", "united kingdom": "GB", "united states": "US"}
_FILLER = re.compile(r"\b(?:source|target|text|term|segment|translation)s?\b[ _:-]*")


def language_named(heading: str, expected: tuple[str, ...] = ()) -> str | None:
    """The tag that a heading names. Many short words look like tags, so a rare language must be expected."""
    text = _FILLER.sub("", unicodedata.normalize("NFC", heading).lower())
    outside, _, inside = (part.strip(" _:-)") for part in text.partition("("))
    known = {*_CODES.values(), *map(language_of, expected)}
    if outside in _CODES:
        code = _CODES[outside]
        if is_language_tag(inside) and language_of(inside) == code:
            return normalise(inside)
        qualifier = _QUALIFIERS.get(inside, inside if re.fullmatch("[a-z]{2}", inside) else "")
        return normalise(f"{code}-{qualifier}") if qualifier else code
    tag = outside or inside
    is_short = re.fullmatch(r"[a-z]{2,3}(?:[-_][a-z]{4})?(?:[-_](?:[a-z]{2}|[0-9]{2,3}))?", tag)
    return normalise(tag) if is_short and language_of(tag) in known else None
