#!/bin/bash
# Installs edgecw as a service, upgrades it, or removes it. The configuration and the logs are always kept.
#
#   sudo systemd/install.sh [--uninstall] [--python FILE] [--root DIR] [--plan]
#
#   --python FILE  use this Python (3.10 to 3.13)
#   --root DIR     install under DIR, and leave packages, users and services alone
#   --plan         only say what would be chosen for this board
set -euo pipefail
umask 022

here=$(cd "$(dirname "$0")" && pwd)
root="" python="" action=install

die() { echo "install.sh: $1" >&2; exit "${2:-1}"; }

while [ $# -gt 0 ]; do
    case $1 in
        --uninstall | --plan) action=${1#--} ;;
        --root) [ -n "${2:-}" ] || die "--root needs a folder" 2; root=$(realpath -m "$2"); shift ;;
        --python) [ -n "${2:-}" ] || die "--python needs a file" 2; python=$2; shift ;;
        -h | --help) sed -n '2,8s/^# \?//p' "$0"; exit ;;
        *) die "unknown option $1; see --help" 2 ;;
    esac
    shift
done

prefix=$root/opt/edgecw
config=$root/etc/edgecw/edgecw.toml
unit=$root/etc/systemd/system/edgecw.service
rules=$root/etc/udev/rules.d/99-edgecw.rules
link=$root/usr/local/bin/edgecw

on_system() { [ -z "$root" ]; }
has_systemd() { on_system && [ -d /run/systemd/system ]; }
is_recent() { "$1" -c 'import sys; sys.exit(sys.version_info < (3, 10))' 2>/dev/null; }

choose() {
    board=$(tr -d '\0' 2>/dev/null <"$root/proc/device-tree/model" || echo "not a known board")
    case $board in
        *"Raspberry Pi"*) gpio=rpi-lgpio ;; # RPi.GPIO fails on the Pi 5; this works on all of them
        *Jetson* | *NVIDIA*) gpio=Jetson.GPIO ;;
        *) gpio=none ;;
    esac
    if [ -n "$python" ]; then
        is_recent "$python" || die "$python is not Python 3.10 or later" 2
    else
        # Never one from a home folder: the service cannot see those.
        for candidate in "$root"/usr/bin/python3 "$root"/usr/bin/python3.1[0-3]; do
            if is_recent "$candidate"; then python=$candidate; break; fi
        done
    fi
}

install_packages() {
    local packages=(libportaudio2 libsndfile1 python3-venv python3-dev gcc pkg-config libsystemd-dev ca-certificates)
    # 32-bit NumPy wheels link to the system's OpenBLAS.
    [ "$(dpkg --print-architecture)" != armhf ] || packages+=(libopenblas0)
    apt-get update -q
    DEBIAN_FRONTEND=noninteractive apt-get install -y -q "${packages[@]}"
    # lgpio has no wheel for Python 3.13, so it comes from the system.
    if [ $gpio = rpi-lgpio ]; then apt-get install -y -q python3-lgpio || true; fi
}

# JetPack 4 has only Python 3.6. uv fetches a standalone 3.10, the newest that tflite-runtime 2.13 has a wheel for.
fetch_python() {
    export UV_PYTHON_INSTALL_DIR=$prefix/python
    if ! compgen -G "$UV_PYTHON_INSTALL_DIR/cpython-3.10*/bin/python3.10" >/dev/null; then
        "$root/usr/bin/python3" -m venv --clear "$prefix/uv"
        "$prefix/uv/bin/python" -m pip install -q pip==21.3.1 # the last for Python 3.6; older ones know no ARM wheels
        "$prefix/uv/bin/python" -m pip install -q --only-binary :all: --ignore-requires-python uv
        "$prefix/uv/bin/uv" python install --no-bin 3.10 || die "cannot fetch Python 3.10; name one with --python"
        rm -rf "$prefix/uv"
    fi
    python=$(compgen -G "$UV_PYTHON_INSTALL_DIR/cpython-3.10*/bin/python3.10" | tail -n 1)
}

# Each version gets a folder of its own, and takes over only once it has decoded the demo.
build_version() {
    version=$(mktemp -d "$prefix/version.XXXXXX")
    trap '[ "$(readlink "$prefix/current")" = "$version" ] || rm -rf "$version"' EXIT
    chmod 755 "$version"
    "$python" -m venv "$version"
    local pip=("$version/bin/python" -m pip install -q --prefer-binary)
    # A 32-bit system on a 64-bit kernel says aarch64, and pip would look for an interpreter that it cannot run.
    if "$python" -c 'import sys; sys.exit(sys.maxsize > 2**32 or sys.version_info < (3, 12))'; then
        pip=(setarch linux32 "${pip[@]}")
    fi
    mkdir "$version/source"
    cp -r "$here"/../{edgecw,pyproject.toml,README.md} "$version/source"
    "${pip[@]}" "$version/source[mqtt]"
    rm -rf "$version/source"
    "${pip[@]}" systemd-python || echo "systemd-python did not build; the journal will show no priorities" >&2
    if [ $gpio = rpi-lgpio ] && "$python" -c 'import importlib.util as u, sys; sys.exit(not u.find_spec("lgpio"))'; then
        sed -i 's/^include-system-site-packages.*/include-system-site-packages = true/' "$version/pyvenv.cfg"
        pip+=(--no-deps)
    fi
    [ $gpio = none ] || "${pip[@]}" $gpio || echo "$gpio did not install; edgecw will run without GPIO" >&2
    [[ $("$version/bin/edgecw" demo) == *"CQ"* ]] || die "the new version does not decode; nothing was changed"
}

add_user() {
    id edgecw >/dev/null 2>&1 || useradd --system --user-group --home-dir /run/edgecw --shell /usr/sbin/nologin edgecw
    getent group gpio >/dev/null || groupadd --system gpio
    for group in audio dialout gpio; do
        if getent group $group >/dev/null; then usermod -aG $group edgecw; fi
    done
    if [ "${SUDO_USER:-root}" != root ]; then usermod -aG edgecw "$SUDO_USER"; fi
}

install_all() {
    if on_system; then install_packages; fi
    mkdir -p "$prefix" "$(dirname "$link")"
    [ -n "$python" ] || fetch_python
    build_version
    if on_system; then add_user; fi
    if [ ! -e "$config" ]; then
        install -D -m 640 "$here/edgecw.toml" "$config" # it may come to hold a password
        if on_system; then chgrp edgecw "$config"; fi
    fi
    install -D -m 644 "$here/edgecw.toml" "$config.example"
    install -D -m 644 "$here/99-edgecw.rules" "$rules"
    install -D -m 644 "$here/edgecw.service" "$unit"
    sed -i "s|^ExecStart=/opt|ExecStart=$root/opt|" "$unit"
    ln -sfn "$version" "$prefix/current"
    ln -sfn "$prefix/current/bin/edgecw" "$link"
    if has_systemd; then
        { udevadm control --reload && udevadm trigger --subsystem-match=gpio; } || true
        systemctl daemon-reload
        systemctl enable edgecw
        systemctl restart edgecw
    fi
    find "$prefix" -maxdepth 1 -name 'version.*' ! -path "$version" -exec rm -rf {} +
    echo "edgecw is installed. Its settings are in $config. Log in again, then try: edgecw console"
}

uninstall_all() {
    if has_systemd && [ -e "$unit" ]; then systemctl disable --now edgecw; fi
    rm -rf "$prefix" "$unit" "$rules" "$link" "$config.example"
    if has_systemd; then systemctl daemon-reload; fi
    echo "edgecw is removed. Its user, $config and the logs in $root/var/log/edgecw are kept."
}

if [ "$action" != plan ] && on_system && [ "$(id -u)" != 0 ]; then die "run it with sudo" 2; fi
case $action in
    plan) choose; printf 'board: %s\npython: %s\ngpio: %s\n' "$board" "${python:-a standalone 3.10}" $gpio ;;
    install) choose; install_all ;;
    uninstall) uninstall_all ;;
esac
