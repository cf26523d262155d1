"""How a segment is to be translated."""

from dataclasses import dataclass

from ebmt_cat.model import Term


@dataclass(frozen=True)
class Options:
    glossary: tuple[Term, ...] = ()
    min_adaptability: int = 0  # examples that would need a less safe change are not repaired
    matches: int = 1  # how many of the nearest examples a proposal lists
    explain: bool = False
