"""The real program in a pseudo-terminal, with its screen emulated."""

import fcntl
import os
import struct
import subprocess
import termios
import threading
from contextlib import contextmanager, suppress

import pyte

from support.process import PATIENCE, running, wait_for

UP, DOWN, RIGHT, LEFT = (f"\x1b[{letter}" for letter in "ABCD")


class PseudoTerminal:
    def __init__(self):
        self.master, self.slave = os.openpty()
        self.screen = pyte.Screen(80, 24)
        self.raw = b""
        self.process = None
        self._stream = pyte.ByteStream(self.screen)
        self._lock = threading.Lock()
        self.resize(80, 24)
        self.modes_at_start = self.modes()

    def listen(self):
        with suppress(OSError):
            while data := os.read(self.master, 65536):
                with self._lock:
                    self.raw += data
                    # pyte has no alternate screen to leave, so clear its only one.
                    self._stream.feed(data.replace(b"\x1b[?1049l", b"\x1b[2J\x1b[H"))

    def resize(self, columns, rows):
        with self._lock:
            self.screen.resize(rows, columns)
        fcntl.ioctl(self.master, termios.TIOCSWINSZ, struct.pack("4H", rows, columns, 0, 0))

    def modes(self):
        return termios.tcgetattr(self.slave)

    def press(self, keys):
        os.write(self.master, keys.encode())

    def text(self):
        with self._lock:
            rows = (self.screen.buffer[y] for y in range(self.screen.lines))
            return "\n".join(
                "".join(row[x].data for x in range(self.screen.columns)) for row in rows
            )

    def lit(self):
        """What is in reverse video, row by row."""
        with self._lock:
            rows = (sorted(self.screen.buffer[y].items()) for y in range(self.screen.lines))
            return [*filter(None, ("".join(c.data for _, c in row if c.reverse) for row in rows))]

    def wait(self, condition):
        return wait_for(condition, self.text)

    def see(self, *texts):
        self.wait(lambda: all(map(self.text().__contains__, texts)))

    def finish(self):
        return self.process.wait(PATIENCE)

    def is_restored(self):
        is_on_main_screen = self.raw.rfind(b"\x1b[?1049l") >= self.raw.rfind(b"\x1b[?1049h")
        has_cursor = not self.screen.cursor.hidden
        return is_on_main_screen and has_cursor and self.modes() == self.modes_at_start


@contextmanager
def in_terminal(command, env, piped_input=None):
    terminal = PseudoTerminal()
    listener = threading.Thread(target=terminal.listen)
    listener.start()
    try:
        with running(
            command,
            env | {"TERM": "xterm-256color"},
            stdin=terminal.slave if piped_input is None else subprocess.PIPE,
            stdout=terminal.slave,
            stderr=terminal.slave,
            start_new_session=True,
            preexec_fn=lambda: fcntl.ioctl(1, termios.TIOCSCTTY, 0),
        ) as terminal.process:
            if piped_input is not None:
                terminal.process.stdin.write(piped_input)
                terminal.process.stdin.close()
            yield terminal
    finally:
        os.close(terminal.slave)
        listener.join(10)
        os.close(terminal.master)
