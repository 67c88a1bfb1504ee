"""A proxy in front of a real server, to watch its traffic and to inject faults."""

import http.client
import socket
import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urlsplit


class Stub:
    """Answers with `respond(handler)`, and keeps each request's method, path and headers."""

    # If so, a connection stays open after a whole reply, which saves a thread for each request.
    keeps_alive = False

    def __init__(self, respond=None, port=0):
        self.requests, self._connections = [], set()
        self.respond = respond or self.respond
        stub = self

        class Handler(BaseHTTPRequestHandler):
            protocol_version = "HTTP/1.1" if stub.keeps_alive else "HTTP/1.0"
            disable_nagle_algorithm = True

            def handle(self):
                if stub.keeps_alive:
                    stub._connections.add(self.connection)
                with suppress(ConnectionError):
                    super().handle()
                stub._connections.discard(self.connection)

            def handle_any(self):
                self._may_stay_open, self.close_connection = not self.close_connection, True
                self.body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
                stub.requests.append((self.command, self.path, dict(self.headers)))
                with suppress(ConnectionError):
                    stub.respond(self)

            do_GET = do_HEAD = do_POST = do_PUT = do_PATCH = do_DELETE = handle_any

            def reply(self, status, body=b"", headers=()):
                self.send_response(status)
                headers = {"Content-Length": len(body)} | dict(headers)
                for name, value in headers.items():
                    self.send_header(name, str(value))
                self.end_headers()
                if self.command != "HEAD":
                    self.wfile.write(body)
                is_whole = self.command == "HEAD" or str(headers["Content-Length"]) == str(
                    len(body)
                )
                if self._may_stay_open and is_whole:
                    self.close_connection = False

            def log_message(self, *_):
                pass

        self._server = ThreadingHTTPServer(("127.0.0.1", port), Handler, bind_and_activate=False)
        self._server.request_queue_size = 256
        self._server.server_bind()
        self._server.server_activate()
        self.origin = f"http://127.0.0.1:{self._server.server_port}"

    def with_tls(self, context):
        self._server.socket = context.wrap_socket(self._server.socket, server_side=True)
        return self

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.02,), daemon=True).start()
        return self

    def __exit__(self, *error):
        self._server.shutdown()
        self._server.server_close()
        for connection in list(self._connections):
            with suppress(OSError):
                connection.shutdown(socket.SHUT_RDWR)


class Proxy(Stub):
    """Set `fault` to a function of the request, the real status, headers and body. It may answer
    in the server's place, and returns True if it has."""

    def __init__(self, url, port=0):
        super().__init__(port=port)
        self._target = urlsplit(url)
        self.url = self.origin + self._target.path
        self.fault = None

    def respond(self, request):
        upstream = http.client.HTTPConnection(self._target.netloc, timeout=60)
        upstream.request(request.command, request.path, request.body, dict(request.headers))
        reply = upstream.getresponse()
        names = {name for name, _ in reply.getheaders()} - {"Connection", "Keep-Alive"}
        headers = {
            name: reply.getheader(name) for name in names if name.lower() != "transfer-encoding"
        }
        headers = {name.title() if name.islower() else name: v for name, v in headers.items()}
        # Fedora's 406 claims a body that never comes.
        body = b"" if reply.status == 406 else reply.read()
        upstream.close()
        if not (self.fault and self.fault(request, reply.status, headers, body)):
            request.reply(reply.status, body, headers)
