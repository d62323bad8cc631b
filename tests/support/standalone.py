"""The page in a file, opened in Chromium with a clock that the test moves."""

from base64 import b64decode
from contextlib import contextmanager

import numpy as np

from support.process import PATIENCE
from support.sound import pitch

RATE = 44100

# The browser's own Web Audio renders into memory, a twentieth of a second at a time.
CLOCK = """
let context, tick, rendering;
window.AudioContext = class extends OfflineAudioContext {
  constructor() { super(2, 44100 * 40, 44100); context = this; }
  async resume() {}
};
const resume = () => OfflineAudioContext.prototype.resume.call(context);
window.setInterval = (call) => { tick = call; return 1; };
window.clearInterval = () => { tick = null; };
window.setTimeout = (call) => { window.timeOut = call; return 1; };  // of a long press
window.interrupt = () => {
  Object.defineProperty(context, "state", { value: "interrupted", configurable: true });
  context.dispatchEvent(new Event("statechange"));
  delete context.state;
};
window.isScheduling = () => Boolean(tick);
window.advance = async (seconds) => {
  for (const end = context.currentTime + seconds; context.currentTime < end - 0.01; tick?.()) {
    const reached = context.suspend(Math.min(context.currentTime + 0.05, end));
    if (rendering) resume();
    rendering ??= context.startRendering();
    await reached;
  }
  await new Promise(requestAnimationFrame);
};
window.recording = async () => {
  const frames = Math.floor(context.currentTime * 44100);
  resume();
  const left = new Blob([(await rendering).getChannelData(0).slice(0, frames)]);
  return new Promise((done) => Object.assign(new FileReader(), {
    onload() { done(this.result.split(",")[1]); },
  }).readAsDataURL(left));
};
"""
_FIRST_PIXEL = """async bytes => {
  const canvas = new OffscreenCanvas(1, 1).getContext("2d");
  canvas.drawImage(await createImageBitmap(new Blob([new Uint8Array(bytes)])), 0, 0);
  return canvas.getImageData(0, 0, 1, 1).data[1];
}"""
LEAD = 0.06  # seconds from a tap to its sound


def note(text, written):
    """The selector of the note that starts the first such piece of the ABC."""
    return f"#n{text.index(written)}"


def head(text, written):
    return f"{note(text, written)} g.notehead"


def pitches(samples, each, count):
    """In the middle of each of some notes of equal length."""
    middles = (int((number + 0.5) * each * RATE) for number in range(count))
    return [round(pitch(samples[at - 2000 : at + 2000], RATE)) for at in middles]


def strength(samples, key):
    """In decibels, of the partial at a MIDI pitch."""
    spectrum = np.abs(np.fft.rfft(samples * np.hanning(len(samples))))
    at = round(440 * 2 ** ((key - 69) / 12) * len(samples) / RATE)
    return 20 * np.log10(spectrum[at - 3 : at + 4].max())


class Opened:
    def __init__(self, page):
        self.page = page

    def play(self):
        self.page.get_by_role("button", name="Play").click()
        self.settle()

    def settle(self):
        """Until the sound is decoded and has begun."""
        self.page.wait_for_function("isScheduling()")
        self.advance(LEAD)

    def advance(self, seconds):
        self.page.evaluate("advance", seconds)

    def ids(self, selector):
        return [each.get_attribute("id") for each in self.page.query_selector_all(selector)]

    def shade_at(self, x, y):
        """Of the screen, from 0 for black to 255 for white."""
        picture = self.page.screenshot(clip={"x": x, "y": y, "width": 1, "height": 1})
        return self.page.evaluate(_FIRST_PIXEL, [*picture])

    def recording(self):
        """The left channel so far, from the first note's time. The clock cannot be moved after."""
        return np.frombuffer(b64decode(self.page.evaluate("recording()")), "<f4")[
            int(LEAD * RATE) :
        ]


@contextmanager
def opened(browser, path, clock=CLOCK, **options):
    """A script error, or a request for anything but the file, fails the test."""
    with browser.new_context(offline=True, **options) as context:
        page, faults = context.new_page(), []
        page.set_default_timeout(PATIENCE * 1000)
        page.add_init_script(clock)
        page.on("pageerror", faults.append)
        page.on("request", lambda r: r.url in (path.as_uri(), "data:,") or faults.append(r.url))
        page.goto(path.as_uri())
        yield Opened(page)
    assert faults == []
