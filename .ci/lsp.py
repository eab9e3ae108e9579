"""A small client for a language server."""

import json
import pathlib
import queue
import subprocess
import threading


class Server:
    def __init__(self, command, root, environment, options):
        self.root, self.count, self.is_ready = root, 0, False
        self.process = subprocess.Popen(
            command, cwd=root, env=environment, stdin=subprocess.PIPE, stdout=subprocess.PIPE
        )
        self.messages = queue.Queue()
        threading.Thread(target=self._read, daemon=True).start()
        capabilities = {
            "experimental": {"serverStatusNotification": True},
            "textDocument": {"diagnostic": {}, "hover": {"contentFormat": ["markdown"]}},
        }
        self.ask("initialize", rootUri=root.as_uri(), capabilities=capabilities, initializationOptions=options)
        self.tell("initialized")
        while not self.is_ready:
            self._next()

    def _read(self):
        while line := self.process.stdout.readline():
            if line.startswith(b"Content-Length:"):
                while self.process.stdout.readline().strip():
                    pass
                self.messages.put(json.loads(self.process.stdout.read(int(line.split(b":")[1]))))
        self.messages.put(None)

    def _send(self, **message):
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def _next(self):
        message = self.messages.get(timeout=900)
        if message is None:
            raise RuntimeError("the server has stopped")
        if message.get("method") == "experimental/serverStatus":
            self.is_ready = message["params"]["quiescent"]
        elif "method" in message and "id" in message:
            self._send(id=message["id"], result=None)
        return message

    def tell(self, method, **params):
        self._send(method=method, params=params)

    def ask(self, method, **params):
        """The result of a request. It is sent again if the server was busy loading."""
        self.count += 1
        self._send(id=self.count, method=method, params=params)
        while (message := self._next()).get("id") != self.count or "method" in message:
            pass
        if "error" not in message:
            return message.get("result")
        if message["error"]["code"] in (-32801, -32802):
            return self.ask(method, **params)
        raise RuntimeError(message["error"]["message"])

    def stop(self):
        self.process.kill()
        self.process.wait()


def file_name(uri):
    return pathlib.PurePosixPath(uri).name
