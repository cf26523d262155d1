"""The layout of the index's arrays. A change here, or to what is counted, needs a new `index_files.VERSION`."""

import numpy as np

from ebmt_cat.kernels import Array


def record(**fields: str) -> "np.dtype[np.void]":
    return np.dtype(list(fields.items()), align=True)


def no_records(layout: "np.dtype[np.void]", count: int = 0) -> Array:
    return np.zeros(count, layout)


# What a token is.
WORD, PUNCTUATION, MEMBER, NUMERAL, PLACEABLE = range(5)
# How it is written; the low two bits of a token's shape.
LOWER, TITLE, UPPER, MIXED = range(4)
CASE_BITS = 3
# The other bits of a shape: the token is within a pair of codes, is the first there, is the last there.
INSIDE, OPENS, CLOSES = 4, 8, 16
# And the token follows a lone code.
AFTER_CODE = 32
# In a target: it comes first; it is a placeholder or an address that its source lacks.
FIRST, STRAY = 64, 128
# The white space that may come before a token.
GAPS = ("", " ", "\u00a0", "\u202f")

# A token as it is spelled.
FORM = record(
    letters="i8",  # see `stems.spelling_of`
    word="i4",  # the form of its folded spelling
    key="i4",  # what it is indexed under: its equivalence class, else its word
    stem="i4",
    identity="i4",  # the same as its twin's in the other language
    ending="i4",  # its last letters, or the word itself for the commonest
    middle="i4",  # how often this form stands inside a sentence
    count="i4",  # of a word: its occurrences
    negated="i4",  # of a word: its occurrences with a negation in the other language
    partner="i4",  # of a word: its likeliest translation
    partner_links="f4",
    links="f4",  # of a word: the weight of all its links
    alone="f4",  # of a word: its occurrences without a link
    kind="u1",
    case="u1",
    size="u1",  # in characters
    script="u1",  # tokens of one script are spaced alike
    bracket="i1",  # 1 if it opens, -1 if it closes
    pause="u1",  # it ends a clause
    marker="u1",  # its marker class, counted from 1
    cluster="u1",  # its induced class
)

# In both languages, token 0 separates one example from the next.
SOURCE_TOKEN = record(key="i4", word="i4", owner="i4", shape="u1", chunk="u1", group="u1", adaptability="u1")
TARGET_TOKEN = record(
    form="i4",  # without the capital that only starts the sentence
    key="i4",  # its class if it has a twin, else its form
    gap="u1",
    shape="u1",
    twin="u1",  # the source position, counted from 1, of the placeable that it repeats
    link="u1",  # the source position, counted from 1, of its strongest link
    group="u1",  # linked chunks share one, counted from 1
)

EXAMPLE = record(
    id="i8",
    text="i8",  # where its serialised text starts
    text_hash="i8",
    text_size="i4",
    source="i4",  # where its tokens and links start
    target="i4",
    links="i4",
    structure="i4",  # a hash of its chunks' marker classes
    same_text="i4",  # the previous example with the same source, or -1
    same_structure="i4",
    quality="f4",  # how well it aligns
    weight="f4",  # how far it is believed; 0 while it is held back
    feedback="i4",
    link_count="u2",
    source_length="u1",
    target_length="u1",
    corrected="u1",  # its links are the user's
    reviewed="u1",
    superseded="u1",  # its source has since been reviewed
)
