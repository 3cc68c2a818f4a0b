"""Draws a band of I/Q, with each station's copy above its trace.

It is far too large for matplotlib's axes, so the pixels are set with Pillow, which comes with matplotlib.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Callable

import numpy as np
from matplotlib import colormaps
from numpy.lib.stride_tricks import sliding_window_view
from PIL import Image, ImageDraw, ImageFont

from edgecw.audio.iq.band import IqBand
from edgecw.events import Text
from edgecw.units import Array

_ROW_HZ, _COLUMN_S = 25, 0.032  # one pixel
_STEPS_A_DB, _FAINTEST_DB, _RANGE_DB = 1.25, -190, 36  # levels are kept as bytes
_LEFT, _TOP, _RIGHT, _BOTTOM, _LETTER, _LABEL = 70, 40, 40, 30, 10, 12  # pixels
_TICK_S = 5


class BandPicture:
    longest_s = 120  # with 192 kHz, 29 million pixels

    def __init__(self, band: IqBand, font_for: Callable[[str], str]) -> None:
        self._band, self._font_for = band, font_for
        self._taper = np.hanning(band.rate_hz // _ROW_HZ).astype(np.float32)
        self._hop = round(band.rate_hz * _COLUMN_S)
        self._bins = np.arange(math.floor(band.high_hz / _ROW_HZ), math.ceil(band.low_hz / _ROW_HZ) - 1, -1)
        self._rest: Array = np.zeros(0, np.complex64)
        self._columns: list[Array] = []
        self._samples = 0
        self._letter = functools.cache(self._drawn_letter)

    @property
    def is_cut_short(self) -> bool:
        return self._samples > self.longest_s * self._band.rate_hz

    def add(self, samples: Array) -> None:
        room = max(0, self.longest_s * self._band.rate_hz - self._samples)
        self._samples += len(samples)
        self._rest = np.concatenate([self._rest, samples[:room]])
        if len(self._rest) >= len(self._taper):
            frames = sliding_window_view(self._rest, len(self._taper))[:: self._hop]
            size = np.abs(np.fft.fft(frames * self._taper)[:, self._bins]) / self._taper.sum()
            levels = (20 * np.log10(size + 1e-12) - _FAINTEST_DB) * _STEPS_A_DB
            self._columns.append(levels.clip(0, 255).astype(np.uint8))
            self._rest = self._rest[len(frames) * self._hop :]

    def save(self, path: str, title: str, texts: list[tuple[Text, str, str]]) -> None:
        """Each text comes with its spelling and its colour."""
        waterfall = self._waterfall()
        picture = Image.new("RGB", (_LEFT + max(waterfall.width, 500) + _RIGHT, _TOP + waterfall.height + _BOTTOM))
        picture.paste(waterfall, (_LEFT, _TOP))
        self._write(picture, title, _LEFT, _TOP - 2 * _LABEL, "white", _LABEL)
        self._mark_axes(picture, waterfall.width, waterfall.height)
        ends: dict[int, int] = {}
        for text, spelled, colour in texts:
            if text.t <= self.longest_s:
                x = max(_LEFT + round(text.t / _COLUMN_S) - _LETTER, ends.get(text.channel, 0))
                if not spelled.startswith(" "):  # at this scale a word is legible only with its letters together
                    x = ends.get(text.channel, x)
                ends[text.channel] = self._write(picture, spelled, x, self._y(text.hz) - 3, colour, _LETTER)
        picture.save(path, "PNG", compress_level=1)

    def _waterfall(self) -> Image.Image:
        levels = np.concatenate(self._columns or [np.zeros((1, len(self._bins)), np.uint8)])
        image = Image.fromarray(levels).transpose(Image.Transpose.TRANSPOSE)
        floor = np.searchsorted(np.cumsum(image.histogram()), 0.7 * levels.size)
        shades = ((np.arange(256) - floor) / (_RANGE_DB * _STEPS_A_DB)).clip(0, 0.8)  # never as bright as the letters
        image.putpalette(colormaps["magma"](shades, bytes=True)[:, :3].tobytes())
        return image

    def _y(self, hz: float) -> int:
        return _TOP + round(float(self._bins[0]) - hz / _ROW_HZ)

    def _mark_axes(self, picture: Image.Image, width: int, height: int) -> None:
        band, draw = self._band, ImageDraw.Draw(picture)
        center_khz = band.center_khz or 0
        self._write(picture, "kHz", 10, _TOP - 2 * _LABEL, "silver", _LABEL)
        for khz in range(math.ceil(center_khz + band.low_hz / 1000), math.floor(center_khz + band.high_hz / 1000) + 1):
            y = self._y(1000 * (khz - center_khz))
            draw.line((_LEFT - 5, y, _LEFT, y), "silver")
            self._write(picture, f"{khz:+}" if band.center_khz is None else str(khz), 10, y + 4, "silver", _LABEL)
        for second in range(0, math.ceil(width * _COLUMN_S), _TICK_S):
            x = _LEFT + round(second / _COLUMN_S)
            draw.line((x, _TOP + height, x, _TOP + height + 5), "silver")
            self._write(picture, f"{second} s", x, _TOP + height + 20, "silver", _LABEL)

    def _write(self, picture: Image.Image, words: str, x: int, baseline: int, colour: str, size: int) -> int:
        """Returns where it ends."""
        for sign in words:
            shape, advance = self._letter(sign, size)
            picture.paste(colour, (x, baseline - size), shape)
            x += advance
        return x

    def _drawn_letter(self, sign: str, size: int) -> tuple[Image.Image, int]:
        font, shape = ImageFont.truetype(self._font_for(sign), size), Image.new("L", (2 * size, 2 * size))
        ImageDraw.Draw(shape).text((0, size), sign, 255, font, "ls")
        return shape, round(font.getlength(sign))
