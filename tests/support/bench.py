"""A transport on a port whose clock moves only when it sleeps."""

from concurrent.futures import Executor, Future
from contextlib import nullcontext
from types import SimpleNamespace

from abcplay.listening.inputs.live import MidiInput
from abcplay.listening.listener import Listener
from abcplay.notation.book import Book
from abcplay.notation.source.source_text import Source
from abcplay.playback.ports.port_output import PortOutput
from abcplay.setlist.setlist import make_setlist
from abcplay.setlist.settings import Settings
from abcplay.transport.commands import Action
from abcplay.transport.learner.input import Input
from abcplay.transport.transport import Transport


def tunes_of(*bodies):
    """A quarter note lasts a second."""
    header = "M:4/4\nL:1/4\nQ:1/4=60\nK:C"
    text = "\n".join(f"X:{n}\nT:Tune {n}\n{header}\n{body}\n" for n, body in enumerate(bodies, 1))
    return Book(Source(text)).tunes


class Bench(Executor):
    closed = False

    def __init__(self, *bodies, is_set=False, delay=0, **fields):
        """`delay` is how long it takes to perform the music anew."""
        self.tunes, self._is_set, self._delay, self._work = tunes_of(*bodies), is_set, delay, []
        self._settings = Settings().changed(**{"plain": True, "live": True} | fields)
        self.setlist = make_setlist(self.tunes, self._settings, is_set)
        self.transport = Transport(self.setlist, self)
        self.time, self.sent, self.states = 0.0, [], {}

    def run(self, *script, until=100):
        """Each step is a time, and a command or a function from the state to one."""
        self._script = [*script, (until, Action.QUIT)]
        self.transport.run(self)
        return self

    def notes(self, channel=0):
        struck = [(at, m) for at, m in self.sent if m.type == "note_on" and m.channel == channel]
        return " ".join(f"{message.note}@{round(at, 1):g}" for at, message in struck)

    def state_at(self, time):
        return self.states[round(time, 1)]

    def send(self, message):
        self.sent.append((round(self.time, 3), message))

    def submit(self, work, *arguments):
        self._work.append((self.time + self._delay, future := Future(), work(*arguments)))
        return future

    def check(self):
        pass

    close = reopen = check

    def open_output(self, tune, sequence):
        return PortOutput(self, lambda: self.time, self._sleep), "bench"

    def report(self, tune, report):
        pass

    def read_again(self):
        return make_setlist(self.tunes, self._settings, self._is_set).items

    def save(self, *bodies):
        self.tunes = tunes_of(*bodies)
        return Action.RELOAD

    def attending(self, sequence):
        return nullcontext(self._poll if sequence else self._idle)

    def _sleep(self, seconds):
        self.time += max(seconds, 1e-9)

    def _idle(self):
        self.time += 0.5
        self._poll()

    def _poll(self):
        while self._work and self._work[0][0] <= self.time:
            _, future, result = self._work.pop(0)
            future.set_result(result)
        self.states[round(self.time, 1)] = state = self.transport.state()
        if self._script and self.time >= self._script[0][0]:
            _, command = self._script.pop(0)
            if (command := command(state) if callable(command) else command) is not None:
                self.transport.send(command)


class Lesson(Bench):
    opened = 0

    def __init__(self, body, mode, played, **options):
        """`played` has the time and the pitch of each note."""
        super().__init__(body, **options)
        downs = [(time, bytes((0x90, pitch, 90))) for time, pitch in played]
        self._keys = sorted(
            downs + [(time + 0.3, bytes((0x80, pitch, 0))) for time, pitch in played]
        )
        self._listener = None
        self.transport.input = Input(self.open_listener, self.transport.send)
        self.transport.input.mode, self.transport.input.goes_on = mode, True

    @property
    def reports(self):
        return max((s.listening.reports for s in self.states.values() if s.listening), key=len)

    def _read(self):
        return [self._keys.pop(0) for time, _ in self._keys[:] if time <= self.time]

    def _close(self):
        self.opened -= 1

    def open_listener(self):
        self.opened += 1
        device = SimpleNamespace(name="keyboard", read=self._read, close=self._close)
        self._listener = Listener(MidiInput(device), lambda: self.time)
        return self._listener

    def _poll(self):
        self.transport.input._finish_work()
        if self.opened:
            self._listener.step()
        super()._poll()

    def run(self, *script, until=100):
        super().run(*script, until=until)
        self.states["last"] = self.transport.state()
        return self


def take(pitches, start=0, step=1):
    return [(start + number * step, pitch) for number, pitch in enumerate(pitches) if pitch]
