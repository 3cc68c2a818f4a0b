"""Takes a band of I/Q, hands its slices out, and gathers their copy."""

from __future__ import annotations

import itertools
from collections import deque
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future
from dataclasses import replace

import numpy as np

from edgecw.audio.iq.band import IqBand
from edgecw.engines.interface import Engine
from edgecw.errors import EdgecwError
from edgecw.events import Station
from edgecw.signals.slices import HOP_SAMPLES, SLICE_HZ, Slicer, slices_of, zero_hz
from edgecw.stations.copied import Copied
from edgecw.stations.orders import MOST_STATIONS, Orders, Span
from edgecw.stations.script import Style
from edgecw.stations.skim import Load
from edgecw.units import RATE_HZ, Array
from edgecw.wide.crew import Crew, FarCrew, Reports, Shift
from edgecw.wide.roster import Roster
from edgecw.wide.segments import skimmed

MOST_BAND_STATIONS = 700
_BORDER_HZ = 20  # so far into the next slice a station is still taken up
_SLICES_FOR_A_PROCESS = 4
_HOPS_AT_ONCE = 8  # from a recording; live, each goes out as it comes
_HOPS_AHEAD = 16  # of the slowest process
_PLAN_EVERY_HOPS = 8


class BandListener:
    """Its frequencies are offsets from the band's centre. It has up to `processes`, this one among them."""

    def __init__(
        self,
        band: IqBand,
        make_engine: Callable[[], Engine],
        style: Style,
        *,
        digital: bool,
        live: bool,
        processes: int,
    ) -> None:
        engine = make_engine()
        self.engine, self.orders = engine.name, Orders(max_stations=MOST_BAND_STATIONS)
        self._band, self._digital, self._live = band, digital, live
        self._numbers = slices_of(band.low_hz, band.high_hz)
        self._slicer, self._roster = Slicer(band.rate_hz, self._numbers), Roster()
        self._crew = Crew(engine, style, live)
        others = range(1, min(processes, len(self._numbers) // _SLICES_FOR_A_PROCESS))
        self._far = [FarCrew(make_engine, style, live) for _ in others]
        # This process also cuts the slices and feeds the outputs, so it takes a smaller share.
        self._owners = dict(zip(self._numbers, itertools.cycle([*others, 0, *others, 0, *others, 0, *others])))
        self._hops: list[Array] = []
        self._under_way: deque[tuple[Reports, list[Future[Reports]]]] = deque()
        self._loads: dict[int, Load] = {}
        self._given: dict[int, Orders] = {}
        self._unplanned_hops = _PLAN_EVERY_HOPS
        self.spans_hz, self.lag_s = self._spans(), 0.0

    @property
    def load(self) -> Load:
        return Load(*map(sum, zip(*self._loads.values(), strict=True)))

    def feed(self, audio: Array) -> list[Copied]:
        copied, at_once = [], 1 if self._live else _HOPS_AT_ONCE
        for hop in self._slicer.feed(audio):
            self._hops.append(hop)
            if len(self._hops) == at_once:
                self._hand_out(is_last=False)
                copied += self._gather(_HOPS_AHEAD // at_once)
        # A recording's copy does not depend on which process is quicker; live copy does not wait.
        copied += self._gather(_HOPS_AHEAD, done_too=True) if self._live else []
        self.lag_s = (len(self._under_way) * at_once + len(self._hops) + 1) * HOP_SAMPLES / RATE_HZ
        return copied

    def flush(self) -> list[Copied]:
        self._hops.append(self._slicer.flush())
        self._hand_out(is_last=True)
        copied = self._gather(0)
        self._roster.clear()
        return copied

    def stations(self, *, fresh: bool = False) -> list[Station]:
        return self._roster.stations()

    def close(self) -> None:
        for crew in self._far:
            crew.close()

    def _spans(self) -> tuple[Span, ...]:
        center_khz = None if self._digital else self._band.center_khz
        return skimmed((self._band.low_hz, self._band.high_hz), center_khz, [s.hz for s in self.stations()])

    def _plan(self) -> dict[int, Orders]:
        """Each slice's orders, where they have changed."""
        self.spans_hz, orders, changed = self._spans(), self.orders, {}
        wanted = [load.copied + load.dropped for load in self._loads.values()]
        # Overload is met by thinning the most crowded slices.
        fitting = (
            n for n in range(MOST_STATIONS, 0, -1) if sum(min(count, n) for count in wanted) <= orders.max_stations
        )
        most = next(fitting, 1)
        for number in self._numbers:
            zero, own = zero_hz(number), self._roster.channels_in(number)
            start, end = number * SLICE_HZ - _BORDER_HZ, (number + 1) * SLICE_HZ + _BORDER_HZ
            spans = tuple((max(a, start) - zero, min(b, end) - zero) for a, b in self.spans_hz if a < end and b > start)
            spotted = frozenset(own[n] for n in own.keys() & orders.spotted) if orders.skipped_windows else frozenset()
            selected = None if orders.selected is None else own.get(orders.selected)
            new = replace(orders, max_stations=most, selected=selected, spotted=spotted, spans_hz=spans)
            if new != self._given.get(number):
                self._given[number] = changed[number] = new
        return changed

    def _hand_out(self, is_last: bool) -> None:
        self._unplanned_hops += len(self._hops)
        orders = self._plan() if self._unplanned_hops >= _PLAN_EVERY_HOPS else {}
        self._unplanned_hops %= _PLAN_EVERY_HOPS
        audio, self._hops = dict(zip(self._numbers, np.hstack(self._hops), strict=True)), []

        def shift(owner: int) -> Shift:
            mine = [number for number in self._numbers if self._owners[number] == owner]
            return Shift({n: audio[n] for n in mine}, {n: orders[n] for n in mine if n in orders}, is_last)

        try:
            begun = [crew.begin(shift(owner)) for owner, crew in enumerate(self._far, 1)]
        except BrokenExecutor as error:
            raise _lost_process() from error
        self._under_way.append((self._crew.work(shift(0)), begun))

    def _gather(self, left: int, done_too: bool = False) -> list[Copied]:
        copied = []
        while self._under_way and (
            len(self._under_way) > left or (done_too and all(f.done() for f in self._under_way[0][1]))
        ):
            reports, begun = self._under_way.popleft()
            try:
                for future in begun:
                    reports |= future.result()
            except BrokenExecutor as error:
                raise _lost_process() from error
            self._loads |= {number: report.load for number, report in reports.items()}
            copied += self._roster.merge(dict(sorted(reports.items())))
        return copied


def _lost_process() -> EdgecwError:
    return EdgecwError("a process that skims part of the band has died; if memory is short, use a smaller --width")
