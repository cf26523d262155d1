"""The features of a path through the lattice, and of the forms that its words then take.

A score is their sum, weighted by `weights.json`.
"""

from enum import IntEnum, auto


class Feature(IntEnum):
    # Where an arc comes from: one of these is 1. They double as the arcs' kinds.
    FRAGMENT = 0
    OVERLAP = auto()  # the rest of a fragment whose beginning the path already has
    KEPT = auto()  # a run of the example that is being repaired
    DROPPED = auto()  # an unlinked word of that example, left out
    INFLECTED = auto()  # another form of a kept word
    RETAINED = auto()  # the example's translation of words that the input lacks
    VARIANT = auto()  # another form of a word's translation
    RELATED = auto()  # the translation of another form of the word
    COMPOUND = auto()  # the translations of the word's parts
    GLOSSARY = auto()
    PLACEABLE = auto()
    COPY = auto()  # a known word, passed through
    UNKNOWN = auto()
    # What the memory's occurrences say of a fragment.
    FORWARD = auto()  # log p(target | source)
    SIMILAR = auto()  # the same, by how like the input each occurrence's example is
    IN_CONTEXT = auto()  # the same, by whether its neighbours, case and codes are the input's
    BACKWARD = auto()  # log p(source | target)
    EVIDENCE = auto()
    SEEN_ONCE = auto()
    NEAREST = auto()  # the likeness of its best example, for each source token
    ALIGNED = auto()  # how cleanly its best occurrence aligns
    SAME_LEFT = auto()
    SAME_RIGHT = auto()
    SAME_SHAPE = auto()
    RECENT = auto()
    OVERLAP_WORDS = auto()
    GUESS = auto()  # the log probability of an arc that was not seen as such
    # Its words.
    WORD_FORWARD = auto()
    WORD_BACKWARD = auto()
    STEM_BACKWARD = auto()
    SUPPORT = auto()  # how well the whole input accounts for them
    CONTEXT = auto()  # how well they suit the words around those that they translate
    MARKER_CONTEXT = auto()
    LOST_CONTENT = auto()
    LOST_MARKERS = auto()
    ADDED_CONTENT = auto()
    ADDED_PUNCTUATION = auto()
    EMPTY = auto()
    WORDS = auto()
    LETTERS = auto()
    MARKERS = auto()
    PUNCTUATION = auto()
    LENGTH_GAP = auto()
    INCONSISTENT = auto()  # terms that a near-identical segment of the job has otherwise
    KEPT_WORDS = auto()
    KEPT_UNSUPPORTED = auto()
    # The template as a whole.
    TEMPLATE = auto()
    TEMPLATE_SOURCE = auto()  # the source tokens that it covers
    TEMPLATE_NEAR = auto()  # the same, times the example's similarity
    TEMPLATE_DOUBT = auto()  # the same, times how little the example is believed
    TEMPLATE_REVIEWED = auto()  # the same, if a person confirmed the example in a job
    SLOTS = auto()
    UNPLACED = auto()  # slots with no linked word to replace
    MOVED = auto()  # a slot is in another gap than the links suggest
    SCATTERED = auto()  # words removed away from their slot
    ADAPTABILITY = auto()
    TRIVIAL = auto()  # added words whose translation is there already
    UNTOUCHED = auto()
    UNREPAIRED = auto()  # the differences that an untouched match ignores
    # The translation as a whole.
    UNBALANCED = auto()  # brackets or quotes left open, unless the source does so too
    REPEATED_WORDS = auto()  # beyond those that the source repeats
    REPEATED_PAIRS = auto()
    LOST_NEGATION = auto()
    ADDED_NEGATION = auto()
    ODD_LENGTH = auto()
    OTHER_END = auto()  # the source ends in a stop and the translation does not, or the reverse
    FROM_MATCH = auto()  # the edits that make it from a close match's target, as a logarithm
    SURPLUS_EDITS = auto()  # those of them beyond what the difference between the sources accounts for
    SAME_AS_MATCH = auto()
    # What depends on the path so far; these come last.
    LANGUAGE_MODEL = auto()
    ENDING_MODEL = auto()
    CLUSTER_MODEL = auto()
    BILINGUAL_MODEL = auto()
    NEAR_2 = auto()  # n-grams of the nearest examples' targets: the second language model
    NEAR_3 = auto()
    NEAR_4 = auto()
    BLEND_1 = auto()  # n-grams of the targets of the examples that add up to the input: see `match/blend.py`
    BLEND_2 = auto()
    UNSEEN_PAIRS = auto()  # neighbours that the memory lacks, by how often it should have had them
    CLASHES = auto()  # those of them that are two markers of one class
    FRICTION = auto()  # markers and stems shared with the words that a graft replaces
    NEXT_WORD = auto()
    JUMP = auto()
    SWAPS = auto()
    BROKEN_PAIRS = auto()  # codes, brackets or quotes left before their words are done


FEATURES = len(Feature)
# The features from this one on are the moving ones: the search adds them as it extends a path.
FIRST_MOVING = int(Feature.LANGUAGE_MODEL)
MOVING = FEATURES - FIRST_MOVING


class FormFeature(IntEnum):
    # What depends on the forms before.
    CHANCE = 0  # by the agreement network
    LOG_CHANCE = auto()
    BROKEN = auto()  # by the declension tables it agreed with the determiner or adjective before it, and no longer does
    # The form itself.
    BACKWARD = auto()  # log p(its source | it)
    CONTEXT = auto()  # how well it suits the words around its source
    CLASS = auto()  # of a determiner, if the search's was never seen before the next word: see `learn/determiners.py`
    LIKE_REPLACED = auto()  # it ends as the word that was in its slot
    IN_NEAREST = auto()  # the likeness of the best example that has it
    LETTERS = auto()
    MADE = auto()  # by a declension table, and never seen
    # A change from the search's form, and of what word.
    CHANGE = auto()
    OF_KEPT = auto()  # one of the example that is being repaired
    OF_FAR = auto()  # and with nothing new near it
    OF_ORPHAN = auto()  # a determiner that agreed with another word than now follows it
    OF_ATTESTED = auto()  # one that the memory has beside each of its neighbours
    OF_AGREED = auto()  # the probability of the candidates that have it too
    OF_UNANIMOUS = auto()
