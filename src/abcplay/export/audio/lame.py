"""Encoding MP3 with lameenc, at a variable bit rate."""

import struct
from array import array
from typing import BinaryIO

import lameenc

if not hasattr(lameenc.Encoder, "set_vbr_quality"):
    raise ImportError("this lameenc is too old for a variable bit rate")

_VARIABLE = 4  # LAME's usual mode
# The quick search spends fewer bits, so a finer setting gives the bit rate of `lame -V4`.
_QUICK_SEARCH, _FINENESS = 7, 2.5
_FRAME, _DELAY = 1152, 576  # samples: in a frame, and that LAME puts before the sound
_KILOBITS = (0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320)  # by their code
_RATES = (44100, 48000, 32000)
_SUMMARY_KILOBITS = 64  # a frame of this rate has room for it


class LameEncoder:
    def __init__(self, file: BinaryIO, rate: int, channels: int) -> None:
        self._file, self._rate, self._channels = file, rate, channels
        self._lame = lame = lameenc.Encoder()
        lame.silence()
        lame.set_in_sample_rate(rate)
        lame.set_out_sample_rate(rate)
        lame.set_channels(channels)
        lame.set_vbr(_VARIABLE)
        lame.set_vbr_quality(_FINENESS)
        lame.set_quality(_QUICK_SEARCH)
        self._samples = 0
        self._origin = file.tell()
        self._starts = array("I", [self._frame_size(_SUMMARY_KILOBITS)])  # of frames, and the end
        self._partial = b""
        file.write(bytes(self._starts[0]))

    def write(self, data: bytes) -> None:
        self._samples += len(data) // 2 // self._channels
        self._add(self._lame.encode(data))

    def close(self) -> None:
        if self._samples and not self._file.closed:
            self._add(self._lame.flush())
            self._file.seek(self._origin)
            self._file.write(self._summary())

    def _add(self, encoded: bytes) -> None:
        self._file.write(encoded)
        data, at = self._partial + encoded, 0
        while at + 4 <= len(data):
            size = self._frame_size(_KILOBITS[data[at + 2] >> 4]) + (data[at + 2] >> 1 & 1)
            if at + size > len(data):
                break
            self._starts.append(self._starts[-1] + size)
            at += size
        self._partial = data[at:]

    def _frame_size(self, kilobits: int) -> int:
        return _FRAME * kilobits * 1000 // 8 // self._rate

    def _summary(self) -> bytes:
        """A silent first frame, in the Xing and LAME layout, which lameenc leaves out.

        From it a player knows the length, where to seek to, and what padding to drop.
        """
        frames, size, is_mono = len(self._starts) - 1, self._starts[-1], self._channels == 1
        codes = _KILOBITS.index(_SUMMARY_KILOBITS) << 4 | _RATES.index(self._rate) << 2
        header = bytes((0xFF, 0xFB, codes, 0xC0 if is_mono else 0x40)) + bytes(
            17 if is_mono else 32
        )
        places = bytes(
            256 * self._starts[frames * percent // 100] // size for percent in range(100)
        )
        xing = struct.pack(">4sIII100s4x", b"Xing", 0b1111, frames, size, places)
        padding = frames * _FRAME - _DELAY - self._samples
        lame = struct.pack(">9s12x3s4xI", b"LAME3.100", (_DELAY << 12 | padding).to_bytes(3), size)
        return header + xing + lame
