"""A STOMP broker that says what a test tells it to, and nothing else."""

import socket
import threading
from contextlib import suppress


class Broker:
    """`subscriptions` has the headers of each SUBSCRIBE. With a `refusal` it accepts none."""

    def __init__(self, server="ActiveMQ/5.16.1", refusal=None):
        self._server, self._refusal = server, refusal
        self._socket = socket.create_server(("127.0.0.1", 0))
        self.url = f"stomp://127.0.0.1:{self._socket.getsockname()[1]}"
        self.subscriptions, self.beats_heard, self._clients = [], 0, []

    def __enter__(self):
        threading.Thread(target=self._accept, daemon=True).start()
        return self

    def __exit__(self, *error):
        for each in (self._socket, *self._clients):
            with suppress(OSError):
                each.shutdown(socket.SHUT_RDWR)
            each.close()

    def publish(self, headers):
        self._clients[-1].sendall(_frame("MESSAGE", headers))

    def beat(self):
        self._clients[-1].sendall(b"\n")

    def _accept(self):
        with suppress(OSError):
            while True:
                self._clients.append(self._socket.accept()[0])
                threading.Thread(target=self._serve, args=self._clients[-1:], daemon=True).start()

    def _serve(self, client):
        frame = b""
        with suppress(OSError):
            while byte := client.recv(1):
                if byte == b"\0":
                    command, *lines = frame.decode().strip().split("\n")
                    client.sendall(self._answer(command, dict(x.split(":", 1) for x in lines)))
                    frame = b""
                elif frame or byte != b"\n":
                    frame += byte
                else:
                    self.beats_heard += 1

    def _answer(self, command, headers):
        if command == "DISCONNECT":
            return b""
        if command != "SUBSCRIBE":
            # As ActiveMQ does, it agrees to the client's heartbeats.
            agreed = ",".join(reversed(headers["heart-beat"].split(",")))
            return _frame("CONNECTED", {"server": self._server, "heart-beat": agreed})
        self.subscriptions.append(headers)
        if self._refusal:
            return _frame("ERROR", {"message": self._refusal})
        return (
            _frame("RECEIPT", {"receipt-id": headers["receipt"]}) if "receipt" in headers else b""
        )


def _frame(command, headers):
    lines = "".join(f"{name}:{value}\n" for name, value in headers.items())
    return f"{command}\n{lines}\n\0".encode()
