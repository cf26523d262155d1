"""What a memory shows about facts: which names it translates, which numbers have a source, and its style."""

import numpy as np

from ebmt_cat.arrays import Array
from ebmt_cat.learn.index import layouts
from ebmt_cat.learn.index.contents import Index
from ebmt_cat.learn.index.vocabulary import CLASS_KEYS, Vocabulary
from ebmt_cat.learn.reading.encoding import Batch, Text
from ebmt_cat.text.facts import comparison
from ebmt_cat.text.facts.kinds import Kind
from ebmt_cat.text.facts.style import Style

# A name or a unit is a word to the memory if it is missing from the other side more than this many times as often as
# it is there. Then it is learned as words are, and is still never stemmed.
TRANSLATED_ODDS = 3
# So many numerals show a memory's style well enough.
_STYLE_SAMPLE = 5_000


class _Facts:
    """The tokens of one language of a batch that are facts."""

    def __init__(self, words: Vocabulary, text: Text) -> None:
        places = np.flatnonzero(words.forms["kind"][text.forms] >= layouts.NUMERAL)
        self.forms = text.forms[places]
        self.examples = text.starts.searchsorted(places, "right") - 1
        self.keys = words.forms["key"][self.forms]
        self.is_numeral = words.forms["kind"][self.forms] == layouts.NUMERAL
        self.values = self.examples << 32 | words.forms["identity"][self.forms]


def find_translated_names(index: Index, batch: Batch) -> None:
    """Make words of the new names and units that the batch translates, such as a function's parameters or "ms"."""
    source, target = _Facts(index.source_words, batch.source), _Facts(index.target_words, batch.target)
    lost, added = ~np.isin(source.values, target.values), ~np.isin(target.values, source.values)
    # Where the numbers differ too, a unit was converted rather than translated.
    converted = np.intersect1d(source.examples[lost & source.is_numeral], target.examples[added & target.is_numeral])
    with_lost_name = source.examples[lost & (source.keys == CLASS_KEYS[Kind.NAME])]

    sides = (index.source_words, source, lost), (index.target_words, target, added)
    for (words, facts, alone), first_new in zip(sides, batch.first_new_forms, strict=True):
        is_unit = np.isin(facts.keys, (CLASS_KEYS[Kind.UNIT], CLASS_KEYS[Kind.CURRENCY]))
        counted = (facts.keys == CLASS_KEYS[Kind.NAME]) | (is_unit & ~np.isin(facts.examples, converted))
        counted &= facts.forms >= first_new  # the index has tokens of the others as they are
        forms, which = np.unique(facts.forms[counted], return_inverse=True)
        without, in_all = np.bincount(which, alone[counted], len(forms)), np.bincount(which, None, len(forms))
        translated = without > TRANSLATED_ODDS * (in_all - without)
        if facts is target:  # one that is seen once and stands for no name may be a slip
            replacing = np.bincount(which, np.isin(facts.examples[counted], with_lost_name), len(forms)) > 0
            hyphened = np.array([words.texts[form][0] == "-" for form in forms.tolist()], bool)
            translated &= (without > 1) | replacing | hyphened
        for form in forms[translated].tolist():
            words.treat_as_word(form)


def excuse_strays(index: Index, examples: Array) -> None:
    """A numeral of a target is no stray if its source has it in words, or within a date."""
    source, target = index.source.filled, index.target.filled
    first = int(examples["target"][0])
    is_stray = target["shape"][first:] & layouts.STRAY != 0
    places = first + np.flatnonzero(is_stray)
    places = places[index.target_words.forms["kind"][target["form"][places]] == layouts.NUMERAL]
    for row in examples[np.unique(examples["target"].searchsorted(places, "right") - 1)]:
        own = target[row["target"] :][: row["target_length"]]
        sides = (
            (index.source_words, source["word"][row["source"] :][: row["source_length"]]),
            (index.target_words, own["form"]),
        )
        old, new = (comparison.Text([w.texts[form] for form in forms.tolist()], w.conventions) for w, forms in sides)
        invented = {fact.position for fact in comparison.unmatched(new, old)}
        for fact in new.facts:
            if (
                fact.position not in invented
                and index.target_words.forms["kind"][own["form"][fact.position]] == layouts.NUMERAL
            ):
                own["shape"][fact.position] &= ~np.uint16(layouts.STRAY)
                if fact.value == "1" and all(other.value != "1" for other in old.facts):
                    own["shape"][fact.position] |= layouts.FOR_ONE


def excuse_broken_addresses(index: Index, examples: Array) -> None:
    """Nor is an address that its source has with spaces in it, as text from a PDF may: "www. example. org"."""
    source, target, first = index.source.filled, index.target.filled, int(examples["target"][0])
    places = first + np.flatnonzero(target["shape"][first:] & layouts.STRAY)
    places = places[index.target_words.forms["key"][target["form"][places]] == CLASS_KEYS[Kind.ADDRESS]]
    for place, row in zip(places, examples[examples["target"].searchsorted(places, "right") - 1], strict=True):
        words = source["word"][row["source"] :][: row["source_length"]].tolist()
        if index.target_words.texts[target["form"][place]].lower() in "".join(
            index.source_words.texts[w] for w in words
        ):
            target["shape"][place] &= ~np.uint16(layouts.STRAY)


def note_style(index: Index, examples: Array) -> None:
    """Learn how the new examples write the numerals that have more than digits."""
    first, target = int(examples["target"][0]), index.target.filled
    styled = [key for kind, key in CLASS_KEYS.items() if kind in (Kind.DECIMAL, Kind.DATE, Kind.TIME)]
    places = first + np.flatnonzero(target["twin"][first:])
    owners = examples[examples["target"].searchsorted(places, "right") - 1]
    sources = index.source.filled[owners["source"] + target["twin"][places] - 1]
    chosen = np.isin(sources["key"], styled) | np.isin(index.target_words.forms["key"][target["form"][places]], styled)
    pairs = zip(sources["word"][chosen][-_STYLE_SAMPLE:], target["form"][places[chosen]][-_STYLE_SAMPLE:], strict=True)
    style = Style(index.languages, index.statistics.habits)
    style.observe((index.source_words.texts[old], index.target_words.texts[new]) for old, new in pairs)
