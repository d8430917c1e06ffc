"""The same PSI server in Python. From this folder:

    botworlds sweep psi --server 'python3 server.py {port}' --net hostile
    botworlds sweep psi --server 'python3 server.py {port} --buggy' --net hostile
"""
import math
import re
import socket
import socketserver
import sys
import time

BUGGY = "--buggy" in sys.argv
END = b"\a\b"
POWER = (b"RECHARGING", b"FULL POWER")
SERVER_KEYS = [23019, 32037, 18789, 16443, 18189]
CLIENT_KEYS = [32037, 29295, 13603, 29533, 21952]
# North, east, south and west: one further is a turn to the right.
STEPS = [(0, 1), (1, 0), (0, -1), (-1, 0)]


class Refusal(Exception):
    """Ends a session with this last message."""


def distance(cell):
    return math.hypot(*cell)


class Session(socketserver.BaseRequestHandler):
    held = b""

    def handle(self):
        self.request.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        try:
            try:
                self.log_in()
                self.steer_home()
                print("picked up", self.ask("105 GET MESSAGE", 98))
                self.send("106 LOGOUT")
            except Refusal as refusal:
                self.send(str(refusal))
        except (OSError, EOFError) as error:
            print("lost a robot:", error)

    def send(self, text):
        self.request.sendall(text.encode() + END)

    def read(self, limit, deadline=None):
        """The next message, of at most `limit` bytes unless it is about power."""
        while True:
            text, end, rest = self.held.partition(END)
            is_power = text in POWER if end else any((word + END).startswith(text) for word in POWER)
            if len(text if end else text.removesuffix(b"\a")) > limit and not is_power:
                raise Refusal("301 SYNTAX ERROR")
            if end:
                self.held = rest
                return text
            self.request.settimeout(max(0.001, deadline - time.monotonic()) if deadline else 1)
            chunk = self.request.recv(4096)
            if not chunk:
                raise EOFError("it hung up")
            # The bug: it forgets the start of a message when the rest comes in another read.
            self.held = chunk if BUGGY else self.held + chunk

    def ask(self, question, limit):
        """Sends a message, and waits for the answer through any recharging."""
        if question:
            self.send(question)
        while (text := self.read(limit)) == b"RECHARGING":
            if self.read(10, time.monotonic() + 5) != b"FULL POWER":
                raise Refusal("302 LOGIC ERROR")
        if text == b"FULL POWER":
            raise Refusal("302 LOGIC ERROR")
        return text

    def ask_for(self, pattern, question, limit):
        match = re.fullmatch(pattern, self.ask(question, limit))
        if not match:
            raise Refusal("301 SYNTAX ERROR")
        return tuple(int(number) for number in match.groups())

    def log_in(self):
        name_hash = 1000 * sum(self.ask(None, 18))
        (key,) = self.ask_for(rb"(-?\d+)", "107 KEY REQUEST", 3)
        if key not in range(5):
            raise Refusal("303 KEY OUT OF RANGE")
        (code,) = self.ask_for(rb"(-?\d+)", str((name_hash + SERVER_KEYS[key]) % 65536), 5)
        if code != (name_hash + CLIENT_KEYS[key]) % 65536:
            raise Refusal("300 LOGIN FAILED")
        self.send("200 OK")

    def command(self, text):
        return self.ask_for(rb"OK (-?\d+) (-?\d+)", text, 10)

    def steer_home(self):
        at, last, heading, obstacles = self.command("103 TURN LEFT"), None, None, set()
        while distance(at) > 0:
            ahead = [(at[0] + dx, at[1] + dy) for dx, dy in STEPS]
            if heading is not None:
                ways = [(heading + turns) % 4 for turns in (0, 1, 3, 2)]
                free = [way for way in ways if ahead[way] not in obstacles and ahead[way] != last]
                best = min(free, key=lambda way: distance(ahead[way]))
                while heading != best:
                    self.command("104 TURN RIGHT")
                    heading = (heading + 1) % 4
            to = self.command("102 MOVE")
            if to != at:
                last, at, heading = at, to, ahead.index(to) if to in ahead else None
            elif heading is not None:
                obstacles.add(ahead[heading])
            else:
                self.command("104 TURN RIGHT")


class Server(socketserver.ThreadingTCPServer):
    allow_reuse_address = daemon_threads = True
    request_queue_size = 128


Server(("127.0.0.1", int(sys.argv[1])), Session).serve_forever()
