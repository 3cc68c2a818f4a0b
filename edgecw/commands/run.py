"""edgecw run: the daemon."""

from __future__ import annotations

import argparse
import signal

from edgecw.commands.common import listener_for
from edgecw.commands.inputs import open_source
from edgecw.config.load import load_config
from edgecw.daemon import systemd
from edgecw.daemon.loop import Daemon


def main(args: argparse.Namespace) -> int:
    systemd.log_to_journal()
    config = load_config(args.config, vars(args))
    source = open_source(config, args)
    daemon = Daemon(config, listener_for(source.band, config, live=True), source)
    for stop in (signal.SIGTERM, signal.SIGINT):
        signal.signal(stop, lambda *_: daemon.stop())
    if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) is not signal.SIG_IGN:  # as under nohup
        signal.signal(signal.SIGHUP, lambda *_: daemon.stop())
    daemon.run()
    return 0
