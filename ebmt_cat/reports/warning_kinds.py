"""Each kind of warning in a translator's words: what to call it, and what to do about it. The guide lists the same."""

from typing import NamedTuple


class Advice(NamedTuple):
    title: str
    action: str


# The gravest first.
ADVICE = {
    "negation": Advice("Negation", "Check that the proposal does not say the opposite of the source."),
    "placeholder": Advice("Placeholder", "Give the target each placeholder of the source, in an order that works."),
    "number": Advice("Number", "Compare every number, unit, date and time with the source."),
    "identifier": Advice("Name or address", "Copy the name, address or path from the source."),
    "symbol": Advice("Symbol", "Put in the missing symbol, letter or closing mark."),
    "omission": Advice("Missing word", "Translate the quoted words, unless the target does well without them."),
    "leftover": Advice("Leftover word", "Delete or replace what belongs to the match and not to this source."),
    "doubtful": Advice("Doubtful match", "Translate afresh if the memory is wrong, and correct the memory."),
    "restriction": Advice("Length or rule", "Shorten or reword the target to meet the job's limit."),
    "glossary": Advice("Glossary", "Use the glossary's term, if it is meant in that sense."),
    "sense": Advice("Changed sense", "Check that the edit says what the source now says, and is grammatical."),
    "untranslated": Advice("Untranslated word", "Translate the quoted words. Put those that recur into a glossary."),
    "stray": Advice("Extra text", "Delete the text that the source lacks."),
    "ambiguous": Advice("Several translations", "Choose the translation that suits this place."),
    "layout": Advice("Line break or tab", "Move the line breaks and tabs to where they belong."),
    "codes": Advice("Tags", "Check that each tag is around the right words."),
    "limit": Advice("No proposal", "Translate the segment yourself, or split it if it is very long."),
}


def advice_on(kind: str) -> Advice:
    return ADVICE.get(kind, Advice(kind.capitalize(), "Compare the proposal with the source."))
