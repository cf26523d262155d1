"""The records that the index's arrays hold."""

from ebmt_cat.arrays import record

# What a token is. From MEMBER on, it is indexed under a class and carried into the target rather than translated.
WORD, PUNCTUATION, MEMBER, NUMERAL, NAME, PLACEHOLDER = range(6)
# How it is spaced: as a word of a script that has spaces or of one that has none, as a mark, or as a fact.
SPACED_SCRIPT, UNSPACED_SCRIPT, MARK_SCRIPT, FACT_SCRIPT = range(4)
# Its case, which is also the low two bits of its shape.
LOWER, TITLE, UPPER, MIXED = range(4)
CASE_BITS = 3
# The other bits of a shape: the token is within a pair of codes, is the first there, is the last there.
INSIDE, OPENS, CLOSES = 4, 8, 16
# The token follows a lone code.
AFTER_CODE = 32
# In both languages: it is a negation that has none in the other, as "not" has none in "unbekannt".
LONE_NEGATION = 64
# In a target: the token comes first; it is a fact that its source lacks; it is a "1" for a word such as "one"; it
# translates several content words, as a compound does; it continues a word of several tokens, which is not to be cut.
FIRST, STRAY, FOR_ONE, COMPOUND, BOUND = 128, 256, 512, 1024, 2048
# The white space that may come before a token. Any other counts as a space.
GAPS = ("", " ", "\u00a0", "\u202f")
NO_GAP, SPACE = 0, 1

# A token as it is spelled.
FORM = record(
    letters="i8",  # see `stems.spelling_of`
    tail="i8",  # see `stems.tail_of`
    cells="i8",  # of a target word: the genders, numbers and cases that it may be of; see `declension_tables`
    word="i4",  # the form of its folded spelling
    key="i4",  # what it is indexed under: its equivalence class, else its word
    stem="i4",
    identity="i4",  # the same as its twin's in the other language
    also="i4",  # another identity: of a time as a bare number, or of the number that a word spells
    ending="i4",  # its last letters, or the word itself for the commonest
    middle="i4",  # how often this form stands inside a sentence
    count="i4",  # of a word: its occurrences
    negated="i4",  # of a word: its occurrences with a negation in the other language alone
    partner="i4",  # of a word: its likeliest translation
    head="i4",  # of a target word with other forms: the commonest of its paradigm
    sibling="i4",  # and the next commonest after itself
    partner_links="f4",
    links="f4",  # of a word: the weight of all its links
    alone="f4",  # of a word: its occurrences without a link
    kind="u1",
    case="u1",
    size="u1",  # in characters
    script="u1",
    bracket="i1",  # 1 if it opens, -1 if it closes
    pause="u1",  # it ends a clause
    marker="u1",  # its marker class, counted from 1
    content="?",  # it is a word, and no marker
    telling="?",  # it is a marker that says as much as a content word, such as "without"
    part="u1",  # of speech, if it has cells
    cluster="u1",  # its induced class
    argument="u1",  # see `placeholders.argument_of`
)

# In both languages, a token of zeros, the edge, separates one example from the next.
SOURCE_TOKEN = record(
    key="i4",
    word="i4",
    owner="i4",  # the number of its example
    shape="u1",
    chunk="u1",
    group="u1",  # linked chunks share one, counted from 1
    adaptability="u1",
)
TARGET_TOKEN = record(
    form="i4",  # without the capital that only starts the sentence
    key="i4",  # its class if it has a twin, else its form
    shape="u2",
    gap="u1",
    twin="u1",  # the source position, counted from 1, of the fact that it repeats
    link="u1",  # the source position, counted from 1, of its strongest link
    group="u1",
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

# The entries of the hash tables.
LINK_COUNT = record(key="i8", links="f4")
SPACING = record(key="i8", gaps=f"{len(GAPS)}f4")  # how often each gap stands between two tokens
CHAIN = record(key="i8", newest="i4")  # the example, counted from 1, at which a chain starts
NGRAM = record(
    key="i8",
    count="f4",
    continuations="f4",  # its Kneser-Ney count: the different words that it follows
    total="f4",  # as a context: the Kneser-Ney counts of all that follows it
    set_aside="f4",  # the part of that total which goes to the shorter context
)
