"""A share of a band's slices, skimmed in this process or in one of its own."""

from __future__ import annotations

import gc
import os
import signal
import threading
from collections.abc import Callable, Mapping
from concurrent.futures import Future, ProcessPoolExecutor
from dataclasses import dataclass, replace
from multiprocessing import get_context, parent_process

from edgecw.engines.interface import Engine
from edgecw.events import Station
from edgecw.signals.slices import HOP_SAMPLES, zero_hz
from edgecw.stations.copied import Copied
from edgecw.stations.listener import Listener
from edgecw.stations.orders import Orders
from edgecw.stations.script import Style
from edgecw.stations.skim import Load
from edgecw.units import Array

_HOPS_BETWEEN_TURNS = 5  # shares no factor with the hops in an advance
_COLLECT_EVERY = 20_000  # new objects; at Python's own 700 it sweeps hundreds of stations' letters far too often


@dataclass(frozen=True)
class Shift:
    """The next audio of some slices, by their numbers."""

    audio: Mapping[int, Array]
    orders: Mapping[int, Orders]  # only those that have changed
    is_last: bool


@dataclass(frozen=True)
class Report:
    """From one slice. Its frequencies are the band's, and its channel numbers its own."""

    copied: list[Copied]
    stations: list[Station]
    load: Load


Reports = dict[int, Report]  # of the slices that have read a window


class Crew:
    def __init__(self, engine: Engine, style: Style, live: bool) -> None:
        self._engine, self._style, self._live = engine, style, live
        gc.set_threshold(_COLLECT_EVERY)
        self._listeners: dict[int, Listener] = {}

    def work(self, shift: Shift) -> Reports:
        reports = {}
        for number, audio in shift.audio.items():
            listener = self._listeners.get(number) or self._listeners.setdefault(number, self._listener(number))
            listener.orders, windows = shift.orders.get(number, listener.orders), listener.windows
            copied = listener.feed(audio) + (listener.flush() if shift.is_last else [])
            if listener.windows > windows:
                zero = zero_hz(number)
                copied = [one.with_text(hz=round(zero + one.text.hz, 1)) for one in copied]
                stations = [replace(station, hz=round(zero + station.hz, 1)) for station in listener.stations()]
                reports[number] = Report(copied, stations, listener.load)
        return reports

    def _listener(self, number: int) -> Listener:
        # Live slices take turns, so that the work is even; but each at the same time as its mirror image.
        turn = max(number, -1 - number) if self._live else 0
        early_samples = turn * _HOPS_BETWEEN_TURNS * HOP_SAMPLES % self._engine.advance_samples
        return Listener(self._engine, self._style, skim=True, early_samples=early_samples)


_crew: Crew


def _sign_on(make_engine: Callable[[], Engine], style: Style, live: bool) -> None:
    global _crew

    def end_with_parent() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(0)

    for stop in (signal.SIGINT, signal.SIGTERM):  # the parent wants the last of the copy first
        signal.signal(stop, signal.SIG_IGN)
    threading.Thread(target=end_with_parent, daemon=True).start()
    _crew = Crew(make_engine(), style, live)


def _work(shift: Shift) -> Reports:
    return _crew.work(shift)


class FarCrew:
    """In a process of its own, which takes its shifts in order."""

    def __init__(self, make_engine: Callable[[], Engine], style: Style, live: bool) -> None:
        self._process = ProcessPoolExecutor(1, get_context("spawn"), _sign_on, (make_engine, style, live))

    def begin(self, shift: Shift) -> Future[Reports]:
        return self._process.submit(_work, shift)

    def close(self) -> None:
        self._process.shutdown(cancel_futures=True)
