"""The inputs of the networks that rescore a draw. Counts are given as logarithms, and probabilities as roots."""

_OF_FORM = ("marker", "punctuation", "fact", "letters", "frequency", "elidability")
_OF_SEGMENT = ("similarity", "length")
# See `nearest.py`.
_BESIDE_NEAREST = (
    "in_nearest",  # and then the signals of that word
    "was_unlinked",
    "source_is_gone",
    "link_strength",
    "suits_gone",
    "suits_kept",
    "near_gone",
    "stem_in_nearest",
    "same_before",  # the example has it after the same word
    "same_after",
    "class_before",  # or has one of its class there
    "class_after",
    "ending_before",  # or has both words' endings side by side
    "ending_after",
    "replaces",  # it is new, and the example has a word of its kind whose source is gone
    "replaces_class",  # of the same class too
    "replaces_ending",
    "replaces_case",
    "replaces_stem",
)
OF_TARGET = (
    *_OF_FORM,
    *_OF_SEGMENT,
    *("unspaced", "repeated", "repeated_stem", "first", "last"),
    # With any word of the input, and with the one that it is linked to.
    *("forward", "backward", "stem_forward", "stem_backward", "link_forward", "link_backward"),
    *("linked", "copied", "source_frequency", "source_consistency", "source_marker", "source_capital", "source_is_new"),
    # Its arc.
    *("kept", "inflected", "retained", "passed", "unknown", "guessed", "overlap", "arc_span"),
    *("arc_forward", "arc_similar", "arc_in_context", "arc_backward", "arc_evidence", "arc_aligned"),
    # The joins with its neighbours: see `fluency.py`.
    *("cut_before", "cut_after", "pair_before", "pair_after", "surprise_before", "surprise_after"),
    *("near", "near_before", "near_after", "near_around", "blend", "blend_before", "blend_after"),
    *("language_model", "ending_model", "cluster_model", "bilingual_model"),
    # Its place, by the order models.
    *("jump", "next_before", "next_after", "regret"),
    *_BESIDE_NEAREST,
    # Its form, and the one that it may take: see `forms.py`.
    *("inflects", "form_doubt", "form_chance", "mended", "mended_doubt", "mended_backward", "mended_context"),
)
OF_SOURCE = (
    *_OF_FORM,
    *_OF_SEGMENT,
    *("telling", "consistency", "unknown", "capital", "first", "is_new", "is_inserted", "unlinked"),
    *("forward", "stem_forward", "stem_backward", "links", "has_partner"),  # with the draw's words
)
