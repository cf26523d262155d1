"""What glossaries write beside a term to say that it is not to be translated, or that a translation is wrong."""

import re

KEEP = re.compile(r"[\[(]?(dnt|do[ _-]?not[ _-]?translate|don['’]t translate|(un|non[ -]?)translatable)[\]).]?", re.I)
# Model-written. MultiTerm has no fixed values for a status, so the usual German and French ones are here too.
REJECTED = re.compile(
    r"(deprecated|superseded|forbidden|obsolete|rejected|prohibited|not ?(recommended|approved|allowed)|do not use"
    r"|verboten|abgelehnt|veraltet|nicht verwenden|interdit|déconseillé)( ?term)?(-admn-sts)?",
    re.IGNORECASE,
)
PREFERRED = re.compile("preferred|bevorzugt|vorzugs|préféré", re.IGNORECASE)

_YES, _NO = ("yes", "y", "true", "1", "x"), ("no", "n", "false", "0")
_DENIED = {"translate": "do not translate", "translatable": "do not translate", "approved": "not approved"}


def spelled_out(name: str, value: str) -> str:
    """A field's value. A yes or no is told with the name of the field."""
    name, value = (" ".join(text.split()) for text in (name, value))
    if name.lower() in _DENIED and value.lower() in _NO:
        return _DENIED[name.lower()]
    return name if value.lower() in _YES else value
