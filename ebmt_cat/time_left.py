"""How long a stage of work will still take, in words."""

from typing import NamedTuple

# An estimate from less work than this would jump about.
_LEAST_SECONDS = 1.0
_SECONDS_STEP = 5
_MINUTES_FROM = 90


class Reading(NamedTuple):
    """A report of progress, and when it came."""

    stage: str
    done: int
    total: int  # 0 when unknown
    seconds: float


def first_of_stage(first: Reading, previous: Reading, latest: Reading) -> Reading:
    """The reading from which the pace of the latest one's stage is taken."""
    goes_on = (latest.stage, latest.total) == (previous.stage, previous.total) and latest.done >= previous.done
    return first if goes_on else latest


def time_left(first: Reading, latest: Reading) -> str:
    """At the pace between the two readings of one stage. Empty when they do not tell."""
    steps, seconds = latest.done - first.done, latest.seconds - first.seconds
    if steps <= 0 or seconds < _LEAST_SECONDS or latest.done >= latest.total:
        return ""
    left = (latest.total - latest.done) * seconds / steps
    if left >= _MINUTES_FROM:
        return f"about {round(left / 60)} minutes left"
    return f"about {max(round(left / _SECONDS_STEP), 1) * _SECONDS_STEP} seconds left"
