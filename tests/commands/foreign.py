"""Makes this process look like Windows or a Mac to edgecw's own modules. Other libraries see the real system."""

import builtins
import importlib
import os
import socket
import sys
import warnings

_NOT_ON_A_MAC = {
    "os": "sched_getaffinity sched_setaffinity pipe2 fdatasync posix_fadvise memfd_create eventfd O_TMPFILE",
    "fcntl": "F_SETPIPE_SZ F_GETPIPE_SZ",
    "select": "epoll",
}
_NOT_ON_WINDOWS = {
    "os": _NOT_ON_A_MAC["os"] + " pread pwrite readv fork forkpty openpty mkfifo killpg setsid setpgid nice getuid "
    "geteuid getgid chown uname sysconf statvfs major minor ttyname getloadavg get_blocking set_blocking wait4 "
    "register_at_fork O_NONBLOCK O_NOCTTY O_CLOEXEC O_NOFOLLOW O_DIRECTORY WNOHANG",
    "select": "poll epoll PIPE_BUF",
    "signal": "SIGHUP SIGKILL SIGPIPE SIGQUIT SIGSTOP SIGCONT SIGALRM SIGCHLD SIGUSR1 SIGUSR2 SIGWINCH alarm pause "
    "setitimer pthread_kill pthread_sigmask siginterrupt",
    "socket": "AF_UNIX MSG_DONTWAIT SO_REUSEPORT",
    "time": "clock_gettime tzset",
}
_ABSENT_ON_WINDOWS = "fcntl termios tty pty pwd grp resource curses syslog".split()


class _Lacking:
    def __init__(self, module, missing, **instead):
        vars(self).update(_module=module, _missing=missing.split(), **instead)

    def __getattr__(self, name):
        if name in self._missing:
            raise AttributeError(f"module {self._module.__name__!r} has no attribute {name!r}")
        return getattr(self._module, name)


def _select_sockets(*args):
    if not all(isinstance(one, socket.socket) for group in args[:3] for one in group):
        raise OSError(10038, "An operation was attempted on something that is not a socket")
    return sys.modules["select"].select(*args)


def pretend(system):
    windows, real_import = system == "windows", builtins.__import__
    missing = _NOT_ON_WINDOWS if windows else _NOT_ON_A_MAC
    instead = {"sys": {"platform": "win32" if windows else "darwin"}}
    warnings.filterwarnings("ignore", category=EncodingWarning)
    if windows:
        instead |= {"select": {"select": _select_sockets}, "os": {"name": "nt", "O_BINARY": 0}}
        # There, a file that is opened with no encoding is read as cp1252.
        warnings.filterwarnings("error", category=EncodingWarning, module=r"edgecw\.")
        if not os.isatty(1):
            sys.stdout.reconfigure(encoding="cp1252")
    if system == "intel-mac":
        sys.modules["ai_edge_litert"] = sys.modules["tflite_runtime"] = None
    seen = {
        name: _Lacking(importlib.import_module(name), missing.get(name, ""), **instead.get(name, {}))
        for name in {*missing, *instead}
    }

    def foreign_import(name, scope=None, *args, **named):
        if (scope or {}).get("__name__", "").startswith("edgecw"):
            if windows and name in _ABSENT_ON_WINDOWS:
                raise ModuleNotFoundError(f"No module named {name!r}", name=name)
            if name in seen:
                return seen[name]
        return real_import(name, scope, *args, **named)

    builtins.__import__ = foreign_import
