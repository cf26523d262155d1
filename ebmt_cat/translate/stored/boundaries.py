"""Where headings or messages follow each other with no stop between them.

The memory's model of edges picks out the spaces that could be such a place. The runs around each then show how units
end, how they begin and how long they are. A small network, shipped with the weights, weighs all that against the
evidence that the words run on.
"""

import math
from bisect import bisect_right, insort
from functools import cache
from itertools import combinations, pairwise
from typing import Any, NamedTuple

import numpy as np

from ebmt_cat.arrays import Array, positions_of, record
from ebmt_cat.kernels import quick_kernel, step
from ebmt_cat.learn.index.layouts import CASE_BITS, MEMBER, PUNCTUATION, TITLE
from ebmt_cat.learn.index.suffixes import DEPTH
from ebmt_cat.learn.index.view import IndexArrays, IndexView
from ebmt_cat.learn.index.vocabulary import CONJUNCTION
from ebmt_cat.learn.trained.edges import edge_odds
from ebmt_cat.text.pieces import Pieces
from ebmt_cat.translate.match.query import Query
from ebmt_cat.translate.search.settings import Network, saved_weights

# This many occurrences of each run are read. The shares are those of runs up to the second length.
SAMPLE, LONGEST_RUN = 48, 3
# A run votes on places up to the second distance from it.
NEAR, FARTHEST = 2, 8
# By the model of edges, a place with lower log odds is not weighed at all.
POSSIBLE_ODDS = -3.5
# The log odds from which a place is likely to be a boundary, and from which it is cut without a trial.
LIKELY_ODDS, SURE_ODDS = 0.0, 3.5
SHORTEST_SEGMENT = 8
# Within a piece, this many places are tried, in the combinations whose log odds add up to the second number at least.
MOST_TRIED, DOUBTFUL_ODDS = 3, -5.0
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
_OF_PLACE = ("length", "tokens before", "tokens after", "single token", "edge odds")
# The places beside one compete with it.
_RIVALS = (-2, -1, 1, 2)
INPUTS = (
    *(f"{name} {field}" for name in ("beginning", "end") for field in _EDGE.names or ()),
    *(f"{name} {field}" for name in ("next", "last") for field in _TOKEN.names or ()),
    *_OF_PLACE,
    *(f"rival {offset}" for offset in _RIVALS),
)


class Division(NamedTuple):
    cuts: list[int]  # with 0 and the end
    odds: float  # against the piece being whole, as a logarithm


class _Doubt(NamedTuple):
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


def signals_of(view: IndexView, query: Query, cuts: list[int], odds: Array) -> Array:
    """A row of the network's inputs for the place before each token but the first.

    `cuts` are those made already, and `odds` are those of the model of edges.
    """
    n, usual_length = len(query.words), len(view.arrays.source) / max(len(view), 1)
    beginnings, ends, tokens = np.zeros(n, _EDGE), np.zeros(n, _EDGE), np.zeros(n, _TOKEN)
    beginnings["share"], ends["share"] = _beginnings_by_case(view.arrays.source)[query.words["case"]], 1 / usual_length
    _describe(view.arrays, query, beginnings, ends, tokens)
    sizes = np.array([(b - a, i - a, b - i) for a, b in pairwise(cuts) for i in range(a, b)][1:]).clip(1)
    after, before = (beginnings[1:], tokens[1:]), (ends[:-1], tokens[:-1])
    columns = [
        records.view(np.float32).reshape(n - 1, -1) for pair in zip(after, before, strict=True) for records in pair
    ]
    columns += [np.log(sizes / usual_length), sizes.min(axis=1, keepdims=True) == 1, odds[1:, None]]
    rivals = np.concatenate([[0], np.logaddexp(0, odds[1:]), [0]]).take(np.arange(1, n)[:, None] + _RIVALS, mode="clip")
    return np.hstack([*columns, rivals], dtype=np.float32)


def possible_places(view: IndexView, pieces: Pieces, query: Query, cuts: list[int]) -> tuple[list[int], Array]:
    """The places between some cuts that are worth weighing, and the network's inputs for each."""
    odds = edge_odds(view, query.words)
    places = [place for place in positions_of(odds >= POSSIBLE_ODDS) if _is_open(pieces, query, cuts, place)]
    if not places:
        return [], np.zeros((0, len(INPUTS)), np.float32)
    return places, signals_of(view, query, cuts, odds)[np.array(places) - 1]


@cache
def _network() -> Network:
    return Network.from_json(saved_weights()["boundaries"], INPUTS)


def _doubts(view: IndexView, pieces: Pieces, query: Query, cuts: list[int], least: float) -> list[_Doubt]:
    """The places with some log odds at least, the likeliest first."""
    if view.statistics.learned < FEWEST_EXAMPLES:
        return []
    places, signals = possible_places(view, pieces, query, cuts)
    doubts = map(_Doubt, places, _network()(signals).tolist()) if places else ()
    return sorted((doubt for doubt in doubts if doubt.odds >= least), key=lambda doubt: -doubt.odds)


def _piece_around(cuts: list[int], place: int) -> tuple[int, int]:
    after = bisect_right(cuts, place)
    return cuts[after - 1], cuts[after]


def _is_open(pieces: Pieces, query: Query, cuts: list[int], place: int) -> bool:
    """Whether a place may be cut besides some others."""
    start, end = _piece_around(cuts, place)
    goes_on = query.words["marker"][place] == CONJUNCTION and pieces.texts[place].islower()
    return start < place and not goes_on and pieces.may_be_cut(start, place, end)


def with_boundaries(
    view: IndexView, pieces: Pieces, query: Query, cuts: list[int], whole: set[int]
) -> tuple[list[int], bool]:
    """Some cuts and the sure ones between them, and whether any is likely. Those that start at `whole` are left so."""
    doubts = _doubts(view, pieces, query, cuts, LIKELY_ODDS) if len(pieces.texts) >= SHORTEST_SEGMENT else []
    doubts, found = [doubt for doubt in doubts if _piece_around(cuts, doubt.place)[0] not in whole], list(cuts)
    for place, odds in doubts:
        if odds >= SURE_ODDS and _is_open(pieces, query, found, place):
            insort(found, place)
    return found, bool(doubts)


def divisions_of(view: IndexView, pieces: Pieces, query: Query) -> list[Division]:
    """The ways to cut a piece that are worth a trial."""
    end = len(pieces.texts)
    doubts, divisions = sorted(_doubts(view, pieces, query, [0, end], DOUBTFUL_ODDS)[:MOST_TRIED]), []
    for chosen in (some for count in range(len(doubts)) for some in combinations(doubts, count + 1)):
        cuts, odds = [0, *(doubt.place for doubt in chosen), end], sum(doubt.odds for doubt in chosen)
        are_open = all(pieces.may_be_cut(*cuts[k : k + 3]) for k in range(len(chosen)))
        if odds >= DOUBTFUL_ODDS and are_open and pieces.without_broken_pairs(cuts) == cuts:
            divisions.append(Division(cuts, odds))
    return divisions
