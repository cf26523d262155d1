import http.client
import socket
import threading
from contextlib import ExitStack, closing

from flask import Flask

from ebmt_cat.server import connections

PATIENCE_SECONDS = 300


def test_idle_connections_give_way_to_a_client_that_has_a_request(monkeypatch):
    for name, value in {"_MAX_CONNECTIONS": 10, "_CROWDED": 5, "_IDLE_SECONDS": 0.1}.items():
        monkeypatch.setattr(connections, name, value)
    with connections.bind("127.0.0.1", 0) as listener, ExitStack() as clients:
        server = connections.server_for(Flask(__name__), listener)
        server.adj.channel_timeout = 2 * PATIENCE_SECONDS  # so only crowding can close one
        for _ in range(12):
            clients.enter_context(socket.create_connection(listener.getsockname()))
        client = clients.enter_context(closing(http.client.HTTPConnection(*listener.getsockname(), PATIENCE_SECONDS)))
        client.request("GET", "/")
        loop = threading.Thread(target=server.run)
        loop.start()
        try:
            assert client.getresponse().status == 404
        finally:
            clients.close()
            server.trigger.pull_trigger(server.close)
            loop.join()
            server.task_dispatcher.shutdown()
