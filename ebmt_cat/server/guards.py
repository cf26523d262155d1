"""Who may use the server.

On loopback, any local program may translate; the Host header must name loopback, which keeps out a web page whose
domain has been pointed at this machine. Learning always needs the token, and so does every request to a server
that listens elsewhere. Stock clients cannot add a header, so the token may also lead the path: /token/TOKEN/...
"""

import hmac
import ipaddress
import re
from dataclasses import dataclass, field

from werkzeug.exceptions import BadRequest, Forbidden, Unauthorized

from ebmt_cat.errors import InputError

TOKEN_VARIABLE = "EBMT_CAT_TOKEN"
_TOKEN_SHAPE = re.compile(r"[A-Za-z0-9_.~-]{16,}")  # long enough not to be guessed, and safe in a URL
_HOST_HEADER = re.compile(r"(?:\[([0-9a-fA-F:.]+)\]|([A-Za-z0-9_.-]+))(?::[0-9]{1,5})?")


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower().removesuffix(".") == "localhost"


@dataclass(frozen=True, slots=True)
class Access:
    """The address that the server listens on, and its token if it has one."""

    host: str = "127.0.0.1"
    token: str = field(default="", repr=False)

    def __post_init__(self) -> None:
        remedy = f"Set {TOKEN_VARIABLE} to 16 or more random letters and digits."
        if self.token and not _TOKEN_SHAPE.fullmatch(self.token):
            raise InputError("the token is too short, or has characters that a URL cannot hold", remedy)
        if not self.token and not is_loopback(self.host):
            raise InputError(f"listening on {self.host!r} would open the memory to the network", remedy)

    def admit(self, host_header: str, offered: str) -> None:
        """Refuse a request that may not even translate."""
        named = _HOST_HEADER.fullmatch(host_header)
        if named is None:
            raise BadRequest("The Host header is missing or malformed.")
        if not is_loopback(self.host):
            self.require_token(offered)
        elif not is_loopback(named[1] or named[2]):
            raise Forbidden("This server answers only to localhost. Use 127.0.0.1 in the address.")

    def require_token(self, offered: str) -> None:
        if not self.token:
            raise Forbidden(f"Learning is off. Start the server with a token in {TOKEN_VARIABLE}.")
        if not hmac.compare_digest(offered.encode(), self.token.encode()):
            raise Unauthorized(
                "The token is missing or wrong. Send it as a Bearer token, or begin the path with /token/TOKEN."
            )
