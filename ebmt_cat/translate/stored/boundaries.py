"""Where headings or messages follow each other with no stop between them.

The memory shows how its units end, how they begin and how long they are. A small network, shipped with the weights,
weighs that at each space against the evidence that the words run on.
"""

import math
from functools import cache
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from ebmt_cat.arrays import Array, record
from ebmt_cat.kernels import quick_kernel, step
from ebmt_cat.learn.index.layouts import CASE_BITS, MEMBER, PUNCTUATION, TITLE
from ebmt_cat.learn.index.suffixes import DEPTH
from ebmt_cat.learn.index.view import IndexArrays, IndexView
from ebmt_cat.learn.index.vocabulary import CONJUNCTION
from ebmt_cat.text.pieces import Pieces
from ebmt_cat.translate.match.query import Query
from ebmt_cat.translate.search.settings import Network, saved_weights

# This many occurrences of each run are read. The shares are those of runs up to the second length.
SAMPLE, LONGEST_RUN = 48, 3
# A run votes on places up to the second distance from it.
NEAR, FARTHEST = 2, 8
# The log odds that a cut needs, and the tokens of its segment.
LEAST_ODDS, SHORTEST_SEGMENT = 0.0, 8
# A place with these log odds is worth a trial.
DOUBTFUL_ODDS = -3.0
# A smaller memory has too few beginnings and ends to go by.
FEWEST_EXAMPLES = 1000
_LEAST_SHARE = 0.002
# This many tokens show how often a word with a capital begins a unit.
FOR_CASES = 5000

# Of the runs that start with a token, and likewise of those that end with it.
_EDGE = record(
    share="f4",  # how often they stand at that edge of a unit
    own_share="f4",  # how often the token does
    longest="f4",  # the longest that the memory has
    longest_at_edge="f4",
    count="f4",  # the token's occurrences, as a logarithm
    near_votes="f4",  # of runs further in, whose examples have their edge as far off as this one is
    far_votes="f4",
    votes_against="f4",  # of those whose examples go on past it
)
_TOKEN = record(
    pair="f4",  # with the token before, as a logarithm
    pair_in_case="f4",  # the same, in this token's case
    triple="f4",  # whether the memory has that pair with the token after
    triple_before="f4",
    capital="f4",
    capitals="f4",
    marker="f4",
    fact="f4",
    mark="f4",
    pause="f4",
)
_OF_PLACE = ("length", "tokens before", "tokens after", "single token")
INPUTS = (
    *(f"{name} {field}" for name in ("beginning", "end") for field in _EDGE.names or ()),
    *(f"{name} {field}" for name in ("next", "last") for field in _TOKEN.names or ()),
    *_OF_PLACE,
)


class Doubt(NamedTuple):
    place: int
    odds: float  # for a cut there, as a logarithm


@step
def _note_run(edge: Any, length: int, read: int, at_edge: int) -> None:
    """A run's share starts from one occurrence like those of a shorter run."""
    if length <= LONGEST_RUN:
        edge.share = (at_edge + edge.share) / (read + 1)
    if length == 1:
        edge.own_share, edge.count = edge.share, math.log1p(read)
    if read:
        edge.longest = length
    if at_edge:
        edge.longest_at_edge = length


@step
def _vote(edges: Array, origin: int, way: int, distance: int, weight: float) -> None:
    """An example that has a run has its edge at a distance from it. So may the input."""
    for gone in range(1, min(distance, FARTHEST) + 1):
        if not 0 <= origin + way * gone < len(edges):
            break
        edge = edges[origin + way * gone]
        edge.votes_against += weight * (gone < distance) / gone
        edge.near_votes += weight * (gone == distance <= NEAR)
        edge.far_votes += weight * (gone == distance > NEAR)


@step
def _log_odds(share: float) -> float:
    return math.log((share + _LEAST_SHARE) / (1 - share + _LEAST_SHARE))


@quick_kernel
def _describe(index: IndexArrays, query: Query, beginnings: Array, ends: Array, tokens: Array) -> None:
    """Fill in a record of each kind by token. At first the shares are those of any such token."""
    source, words = index.source, query.words
    for length in range(1, DEPTH + 1):
        for start in range(len(words) - length + 1):
            run, last = query.learned[start, length - 1], start + length - 1
            count = run.high - run.low
            read, first_in_case, last_in_case, at_start, at_end = min(count, SAMPLE), 0, 0, 0, 0
            for turn in range(read):
                place = index.suffixes[run.low + turn * count // read]
                if length > 1:
                    example, weight = index.examples[source[place].owner], (length - 1) / (read + 1)
                    _vote(beginnings, start, -1, place - example.source, weight)
                    _vote(ends, last, 1, example.source + example.source_length - place - length, weight)
                at_end += source[place + length].key == 0
                last_in_case += source[place + length - 1].shape & CASE_BITS == words[last].case
                if source[place].shape & CASE_BITS == words[start].case:
                    first_in_case += 1
                    at_start += source[place - 1].key == 0
            _note_run(beginnings[start], length, first_in_case, at_start)
            _note_run(ends[last], length, read, at_end)
            if length == 1:
                ends[last].count = math.log1p(count)
                beginnings[start].count = math.log1p(first_in_case * count / max(read, 1))
            elif length == 2:
                tokens[last].pair = math.log1p(count)
                tokens[last].pair_in_case = math.log1p(last_in_case * count / max(read, 1))
            elif length == 3:
                tokens[start + 1].triple = tokens[last].triple_before = count > 0
    for i in range(len(words)):
        word, token = words[i], tokens[i]
        token.capital, token.capitals, token.marker = word.case == TITLE, word.case > TITLE, word.marker != 0
        token.fact, token.mark, token.pause = word.kind >= MEMBER, word.kind == PUNCTUATION, word.pause
        for edge in (beginnings[i], ends[i]):
            edge.share, edge.own_share = _log_odds(edge.share), _log_odds(edge.own_share)
            edge.near_votes, edge.far_votes = math.sqrt(edge.near_votes), math.sqrt(edge.far_votes)
            edge.votes_against = math.sqrt(edge.votes_against)


def _beginnings_by_case(tokens: Array) -> Array:
    """For each case, the share of a memory's tokens that begin a unit."""
    first = tokens[:FOR_CASES]
    cases, begins = first["shape"][1:] & CASE_BITS, first["key"][:-1] == 0
    return np.asarray((np.bincount(cases, begins, CASE_BITS + 1) + 1) / (np.bincount(cases, None, CASE_BITS + 1) + 10))


def signals_of(view: IndexView, query: Query, cuts: list[int]) -> Array:
    """A row of the network's inputs for the place before each token but the first. `cuts` are those made already."""
    n, usual_length = len(query.words), len(view.arrays.source) / max(len(view), 1)
    beginnings, ends, tokens = np.zeros(n, _EDGE), np.zeros(n, _EDGE), np.zeros(n, _TOKEN)
    beginnings["share"], ends["share"] = _beginnings_by_case(view.arrays.source)[query.words["case"]], 1 / usual_length
    _describe(view.arrays, query, beginnings, ends, tokens)
    sizes = np.array([(b - a, i - a, b - i) for a, b in pairwise(cuts) for i in range(a, b)][1:]).clip(1)
    after, before = (beginnings[1:], tokens[1:]), (ends[:-1], tokens[:-1])
    columns = [
        records.view(np.float32).reshape(n - 1, -1) for pair in zip(after, before, strict=True) for records in pair
    ]
    return np.hstack([*columns, np.log(sizes / usual_length), sizes.min(axis=1, keepdims=True) == 1], dtype=np.float32)


@cache
def _network() -> Network:
    return Network.from_json(saved_weights()["boundaries"], INPUTS)


def _likeliest(odds: Array, least: float) -> list[int]:
    places: list[int] = (np.argsort(-odds, kind="stable")[: np.count_nonzero(odds >= least)] + 1).tolist()
    return places


def is_open(pieces: Pieces, query: Query, cuts: list[int], place: int) -> bool:
    """Whether a place may be cut besides some others."""
    start, end = max(cut for cut in cuts if cut <= place), min(cut for cut in cuts if cut > place)
    goes_on = query.words["marker"][place] == CONJUNCTION and pieces.texts[place].islower()
    return start < place and not goes_on and pieces.may_be_cut(start, place, end)


def with_boundaries(view: IndexView, pieces: Pieces, query: Query, cuts: list[int], whole: set[int]) -> list[int]:
    """Some cuts, and the likely ones between them. The pieces that start at one of `whole` are left so."""
    if len(pieces.texts) < SHORTEST_SEGMENT or view.statistics.learned < FEWEST_EXAMPLES:
        return cuts
    odds, found = _network()(signals_of(view, query, cuts)), list(cuts)
    for place in _likeliest(odds, LEAST_ODDS):
        if max(cut for cut in cuts if cut <= place) not in whole and is_open(pieces, query, found, place):
            found.append(place)
    return sorted(found)


def doubtful_cut(view: IndexView, pieces: Pieces, query: Query) -> Doubt | None:
    """The likeliest place within a piece, if it is worth a trial."""
    ends = [0, len(pieces.texts)]
    if ends[1] < 2 or view.statistics.learned < FEWEST_EXAMPLES:
        return None
    odds = _network()(signals_of(view, query, ends))
    for place in _likeliest(odds, DOUBTFUL_ODDS):
        if is_open(pieces, query, ends, place) and place in pieces.without_broken_pairs([0, place, ends[1]]):
            return Doubt(place, float(odds[place - 1]))
    return None
