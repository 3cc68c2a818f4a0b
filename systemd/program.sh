# Part of install.sh: chooses the Python, the packages and the extras for this board, and builds the program.
# shellcheck shell=bash disable=SC2154

sources=(edgecw pyproject.toml README.md)
system_python=$root/usr/bin/python3
system_modules=$root/usr/lib/python3/dist-packages

is_recent() { "$1" -c 'import sys; sys.exit(sys.version_info < (3, 10))' 2>/dev/null; }
is_system_python() { [ "$(command -v "$python")" -ef "$system_python" ]; }
need_packages() { if on_system; then "$here/../tools/need-packages" "$@"; fi; }
# What the installed version was built with.
earlier() { sed -n "s/^$1: //p" "$current/recipe" 2>/dev/null || true; }

choose() {
    board=$(tr -d '\0' 2>/dev/null <"$root/proc/device-tree/model" || echo "not a known board")
    case $board in
        *"Raspberry Pi"*) gpio=rpi-lgpio gpio_extra=pi ;; # RPi.GPIO fails on the Pi 5; this works on all of them
        *Jetson* | *NVIDIA*) gpio=Jetson.GPIO gpio_extra=jetson ;;
        *) gpio=none ;;
    esac
    extras=${extras:-$(earlier extras)}
    extras=${extras:-none}
    if [ -n "$python" ]; then
        is_recent "$python" || die "$python is not Python 3.10 or later" 2
    else
        # Not whichever is on the path: the service cannot see one in a home folder.
        for candidate in "$(earlier python)" "$system_python" "$root"/usr/bin/python3.1[0-3]; do
            if is_recent "$candidate"; then python=$candidate; break; fi
        done
    fi
}

show_plan() { printf 'board: %s\npython: %s\ngpio: %s\nextras: %s\n' "$board" "${python:-a standalone 3.10}" "$gpio" "$extras"; }

install_packages() {
    local packages=(libportaudio2 libsndfile1 python3-venv ca-certificates)
    if is_system_python; then packages+=(python3-systemd); else packages+=(gcc pkg-config libsystemd-dev); fi
    # 32-bit NumPy wheels link to the system's OpenBLAS, and what has no wheel there is compiled.
    if [ "$(dpkg --print-architecture 2>/dev/null)" = armhf ]; then packages+=(libopenblas0 g++ python3-dev libffi-dev); fi
    need_packages "${packages[@]}"
    if [ "$gpio" = rpi-lgpio ]; then need_packages python3-lgpio || true; fi # it has no wheel for Python 3.13
}

# JetPack 4 has only Python 3.6. uv fetches a standalone 3.10, the newest that tflite-runtime 2.13 has a wheel for.
fetch_python() {
    export UV_PYTHON_INSTALL_DIR=$prefix/python
    if ! compgen -G "$UV_PYTHON_INSTALL_DIR/cpython-3.10*/bin/python3.10" >/dev/null; then
        "$system_python" -m venv --clear "$prefix/uv"
        "$prefix/uv/bin/python" -m pip install -q pip==21.3.1 # the last for Python 3.6; older ones know no ARM wheels
        "$prefix/uv/bin/python" -m pip install -q --only-binary :all: --ignore-requires-python uv
        "$prefix/uv/bin/uv" python install --no-bin 3.10 || die "cannot fetch Python 3.10; name one with --python"
        rm -rf "$prefix/uv"
    fi
    python=$(compgen -G "$UV_PYTHON_INSTALL_DIR/cpython-3.10*/bin/python3.10" | tail -n 1)
}

pip_install() {
    local pip=("$version/bin/python" -m pip install -q --prefer-binary)
    # A 32-bit system on a 64-bit kernel says aarch64, and pip would look for an interpreter that it cannot run.
    if "$python" -c 'import sys; sys.exit(sys.maxsize > 2**32 or sys.version_info < (3, 12))'; then
        pip=(setarch linux32 "${pip[@]}")
    fi
    "${pip[@]}" "$@"
}

# Debian's build of a module that pip would have to compile. Links keep the system's NumPy and the rest out.
borrow() {
    is_system_python && [ -e "$system_modules/$1" ] || return
    # shellcheck disable=SC2086
    for pattern in "$@"; do ln -s "$system_modules"/$pattern "$version"/lib/python3*/site-packages; done
}

install_gpio() {
    if [ "$gpio" = rpi-lgpio ] && borrow lgpio.py '_lgpio*.so'; then
        pip_install --no-deps rpi-lgpio
    elif [ "$gpio" != none ]; then
        pip_install "edgecw[$gpio_extra]" ||
            { [[ $board =~ Raspberry && ! $board =~ (Pi|Module)\ 5 ]] && pip_install "edgecw[rpi-gpio]"; }
    fi
}

decodes() { [[ $("$1/bin/edgecw" demo) == *CQ* ]]; }

# Each version gets a folder of its own, and takes over only once it has decoded the demo.
build_version() {
    version=$(mktemp -d "$prefix/version.XXXXXX")
    trap '[ "$(readlink "$current")" = "$version" ] || rm -rf "$version"' EXIT
    chmod 755 "$version"
    "$python" -m venv "$version"
    mkdir "$version/source"
    (cd "$here/.." && cp -r "${sources[@]}" "$version/source")
    local wanted=mqtt,$extras
    pip_install "$version/source[${wanted%,none}]" || die "the new version did not install; nothing was changed"
    rm -rf "$version/source"
    borrow systemd || pip_install "edgecw[systemd]" || warn "systemd-python did not build; the journal will show no priorities"
    install_gpio || { warn "$gpio did not install; edgecw will run without GPIO"; is_whole=""; }
    decodes "$version" || die "the new version does not decode; nothing was changed"
}

recipe() {
    show_plan
    "$python" -V
    (cd "$here/.." && find "${sources[@]}" systemd -type f ! -name '*.pyc' -exec sha256sum {} + | LC_ALL=C sort | sha256sum)
}

# Sets `version` to a folder that holds the program. Building takes minutes and a network, so it is not done twice.
install_program() {
    install_packages
    mkdir -p "$prefix"
    [ -n "$python" ] || fetch_python
    local wanted_recipe is_whole=yes
    wanted_recipe=$(recipe)
    if [ "$wanted_recipe" = "$(cat "$current/recipe" 2>/dev/null)" ] && decodes "$current"; then
        version=$(readlink "$current")
    else
        build_version
        echo "$wanted_recipe" >"$version/recipe"
        [ -n "$is_whole" ] || echo "to be tried again" >>"$version/recipe"
    fi
}
