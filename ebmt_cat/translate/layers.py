"""The client's own memory, over a general one that only fills its gaps.

Each is learned alone, so the background has no vote in the client's words. It translates the words that the client's
memory lacks, and offers a proposal of its own where the client's would not be filled.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

from ebmt_cat.concerns import quoted
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.model import (
    DEFAULT_MIN_CONFIDENCE,
    Concern,
    Example,
    LanguagePair,
    Method,
    Origin,
    Progress,
    Proposal,
    Request,
    no_progress,
    plain,
)
from ebmt_cat.translate.engine import Engine
from ebmt_cat.translate.finish.checking.copies import untranslated
from ebmt_cat.translate.finish.editing import edited
from ebmt_cat.translate.lattice.backoff import Backoff
from ebmt_cat.translate.match.evidence import NEGATIVE, negativity
from ebmt_cat.translate.match.query import query_of
from ebmt_cat.translate.options import Options
from ebmt_cat.translate.planning import CLOSE

# What comes off the confidence of the background's proposals.
PENALTY = 15
# The ids of its examples are raised by this, which no memory reaches.
FIRST_ID = 10**9
# It translates a single word if it has seen that this often, and with one translation in this share of the times.
FAMILIAR, USUAL = 5, 0.4

_DEFAULTS = Options()


@dataclass(frozen=True)
class Layers:
    """It translates as an engine does. Without a background, it is just the one engine."""

    own: Engine
    background: Engine | None = None
    penalty_of: Callable[[Example], int] = field(default=lambda _: PENALTY)

    @property
    def languages(self) -> LanguagePair:
        return self.own.languages

    def __len__(self) -> int:
        return len(self.own) + len(self.background or ())

    def example(self, example_id: int) -> Example:
        if self.background is None or example_id < FIRST_ID:
            return self.own.example(example_id)
        return replace(self.background.example(example_id - FIRST_ID), id=example_id)

    def translate(self, request: Request, options: Options = _DEFAULTS) -> Proposal:
        proposal, background = self.own.translate(request, options), self.background
        if background is None:
            return proposal
        proposal = _with_words(proposal, background.view)
        return self._better(proposal, background.translate(request, options)) if _has_gap(proposal) else proposal

    def translate_all(
        self,
        requests: Sequence[Request],
        options: Options = _DEFAULTS,
        *,
        jobs: int | None = None,
        progress: Progress = no_progress,
    ) -> list[Proposal]:
        proposals, background = self.own.translate_all(requests, options, jobs=jobs, progress=progress), self.background
        if background is None:
            return proposals
        proposals = [_with_words(proposal, background.view) for proposal in proposals]
        gaps = [place for place, proposal in enumerate(proposals) if _has_gap(proposal)]
        others = background.translate_all([requests[place] for place in gaps], options, jobs=jobs, progress=progress)
        for place, other in zip(gaps, others, strict=True):
            proposals[place] = self._better(proposals[place], other)
        return proposals

    def _better(self, own: Proposal, other: Proposal) -> Proposal:
        """A close match of the client's gives way to nothing but an exact one."""
        if not other.example_ids or (own.similarity >= CLOSE and other.method is not Method.EXACT):
            return own
        other = _renumbered(other)
        confidence = max(other.confidence - self.penalty_of(self.example(other.example_ids[0])), 0)
        # Two poor assemblies cannot be told apart, and the client's is at least in the client's words.
        if confidence <= own.confidence or (confidence < DEFAULT_MIN_CONFIDENCE and other.similarity < CLOSE):
            return own
        note = Concern("background", "It comes from the background memory.")
        return replace(other, confidence=confidence, in_context=False, notes=(*other.notes, note))


def _has_gap(proposal: Proposal) -> bool:
    if proposal.method in (Method.EXACT, Method.NONE):
        return False
    return proposal.confidence < DEFAULT_MIN_CONFIDENCE or bool(proposal.untranslated)


def _usual_translation(view: IndexView, word: str) -> tuple[str, Example] | None:
    """A word's translation and one of its examples, if the two words nearly always go together."""
    query = query_of(view, [word], [])
    own, found = query.words[0], query.learned[0, 0]
    other = view.target_words.forms[own["partner"]]
    is_usual = own["partner_links"] >= USUAL * own["count"] and other["partner"] == own["word"] and not other["marker"]
    if own["count"] < FAMILIAR or not is_usual or negativity(own) >= NEGATIVE or found["low"] == found["high"]:
        return None
    example = view.example(view.arrays.source["owner"][view.arrays.suffixes[found["low"]]])
    return view.target_words.texts[Backoff(view).usual_form(int(own["partner"]))], example


def _with_words(proposal: Proposal, view: IndexView) -> Proposal:
    """The proposal with the background's translations of the words that the client's memory lacks."""
    lacking = [word for word in proposal.untranslated if word in proposal.unknown]
    taken = {word: found for word in lacking if (found := _usual_translation(view, word))}
    if not taken:
        return proposal
    end = len(plain(proposal.target))
    for place, part in reversed(list(enumerate(proposal.parts))):
        word, start = part.text.strip(), end - len(part.text.lstrip())
        if part.origin is Origin.UNKNOWN and word in taken:
            text, example = taken[word]
            own = replace(part, origin=Origin.LEXICON, example_id=FIRST_ID + example.id)
            proposal = replace(proposal, parts=(*proposal.parts[:place], own, *proposal.parts[place + 1 :]))
            starts_sentence = not start and word[0].isupper()
            proposal = edited(
                proposal, start, start + len(word), text[0].upper() + text[1:] if starts_sentence else text
            )
        end -= len(part.text)
    warnings = [warning for warning in proposal.warnings if warning.kind != "untranslated"]
    if left := tuple(word for word in proposal.untranslated if word not in taken):
        warnings.append(untranslated(left))
    examples = [example for _, example in taken.values()]
    return replace(
        proposal,
        example_ids=tuple(dict.fromkeys([*proposal.example_ids, *(FIRST_ID + example.id for example in examples)])),
        warnings=tuple(warnings),
        untranslated=left,
        unknown=tuple(word for word in proposal.unknown if word not in taken),
        notes=(*proposal.notes, Concern("background", f"Translated by the background memory: {quoted(taken)}.")),
        memories=tuple(
            dict.fromkeys([*proposal.memories, *(example.origin for example in examples if example.origin)])
        ),
    )


def _renumbered(proposal: Proposal) -> Proposal:
    return replace(
        proposal,
        example_ids=tuple(FIRST_ID + id_ for id_ in proposal.example_ids),
        matches=tuple(replace(m, example=replace(m.example, id=FIRST_ID + m.example.id)) for m in proposal.matches),
        parts=tuple(
            replace(part, example_id=part.example_id and FIRST_ID + part.example_id) for part in proposal.parts
        ),
    )
