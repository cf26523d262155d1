"""The waitress server that runs the application: its port, its connections and their limits."""

import json
import logging
import socket
import time

from flask import Flask
from waitress.buffers import OverflowableBuffer
from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser
from waitress.server import BaseWSGIServer, create_server
from waitress.task import ErrorTask
from waitress.utilities import Error, RequestEntityTooLarge, RequestHeaderFieldsTooLarge

from ebmt_cat.errors import InputError
from ebmt_cat.server.refusals import BODY_TOO_LARGE, MAX_BODY_BYTES

# Eight clients and a writer each get a thread, with some to spare for a health check behind long batches.
_THREADS = 16
# macOS lets a process open 256 files. Further clients wait until a connection closes.
_MAX_CONNECTIONS = 200
# With more connections than this, the idle ones are closed soon, and not after waitress's two minutes.
_CROWDED = 100
_IDLE_SECONDS = 2
_TOO_LARGE = {
    RequestEntityTooLarge.code: BODY_TOO_LARGE,
    RequestHeaderFieldsTooLarge.code: "The address or the headers are too long. Split the text into sentences.",
}


def bind(host: str, port: int, options: str = "--port or --host") -> socket.socket:
    """Take the port. This comes before learning, so that a port in use is told at once."""
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, TypeError) as error:
        cause = str(getattr(error, "strerror", None) or error).partition(" (while")[0]
        remedy = f"Stop the program that has this port, or choose another {options}."
        raise InputError(f"cannot listen on {host}, port {port} ({cause})", remedy) from None


def address_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def server_for(app: Flask, listener: socket.socket) -> BaseWSGIServer:
    """A server whose `run()` answers requests until the process is interrupted."""
    # waitress logs the path of a request whose client hangs up, and a line whenever a request has to queue.
    log = logging.getLogger("waitress")
    log.addHandler(logging.NullHandler())
    log.propagate = False
    server = create_server(
        app, sockets=[listener], threads=_THREADS, ident="ebmt-cat", connection_limit=_MAX_CONNECTIONS
    )
    assert isinstance(server, BaseWSGIServer)  # one socket gives one server
    server.channel_class = _Connection
    return server


class _CappedBuffer(OverflowableBuffer):
    """Drops the rest of a body that is over the limit. A client reads no refusal until it has sent everything."""

    def append(self, s: bytes) -> None:
        if len(self) <= MAX_BODY_BYTES:
            super().append(s)


class _Parser(HTTPRequestParser):
    def parse_header(self, header_plus: bytes) -> None:
        super().parse_header(header_plus)
        if self.body_rcv is not None:
            self.body_rcv.buf = _CappedBuffer(self.adj.inbuf_overflow)


class _Refusal(ErrorTask):
    """What waitress itself refuses, in the form of the application's refusals."""

    def execute(self) -> None:
        error: Error = self.request.error  # type: ignore[attr-defined]  # the stubs take the request for its error
        status, name, message = error.code, error.reason, error.body
        if status in _TOO_LARGE:
            status, name, message = RequestEntityTooLarge.code, RequestEntityTooLarge.reason, _TOO_LARGE[status]
        body = json.dumps({"error": {"type": name, "message": message}}).encode()
        self.status = f"{status} {name}"
        self.response_headers = [("Content-Type", "application/json"), ("Connection", "close")]
        self.close_on_finish = True
        self.content_length = len(body)
        self.write(body)


class _Connection(HTTPChannel):
    parser_class = _Parser
    error_task_class = _Refusal

    def readable(self) -> bool:
        """waitress asks this of every connection at least once a second, so here an idle one gives up its place."""
        idle = not (self.requests or self.total_outbufs_len) and time.time() - self.last_activity > _IDLE_SECONDS
        if idle and len(self.server.active_channels) > _CROWDED:  # type: ignore[arg-type]  # it is a dict
            self.will_close = True
        return super().readable()
