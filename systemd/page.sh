# Part of install.sh: turns a service's page on and announces it, and takes both away again.
# shellcheck shell=bash disable=SC2154

first_port=8073
ours="# from install.sh --web"
announcements=$root/etc/avahi/services

# web.listen in this file, as the program reads it.
listen_in() {
    "$current/bin/python" -I - "$1" <<'PYTHON'
import sys
from edgecw.config.load import load_config
from edgecw.errors import ConfigError

try:
    print(load_config(sys.argv[1]).web.listen or "")
except ConfigError as error:
    sys.exit(f"install.sh: {error}")
PYTHON
}

free_port() {
    local port=$first_port taken
    taken=$(for file in "$settings"/edgecw*.toml; do listen_in "$file" 2>/dev/null || true; done)
    while grep -qE "(^|:)$port\$" <<<"$taken"; do port=$((port + 1)); done
    echo $port
}

# The edit is tried on a copy, since TOML can be written in ways that sed does not follow.
set_listen() {
    local line="listen = \"$1\"  $ours" table='^\s*\[web\]' draft=$config.new
    cp -p "$config" "$draft"
    if grep -q "$table" "$draft"; then
        sed -i "/$table/a $line" "$draft"
    else
        [ -z "$(tail -c 1 "$draft" | tr -d '\0')" ] || echo >>"$draft"
        printf '[web]\n%s\n' "$line" >>"$draft"
    fi
    if [ "$(listen_in "$draft" 2>/dev/null)" = "$1" ]; then
        mv "$draft" "$(realpath "$config")"
    else
        rm "$draft"
        warn "cannot edit $config: set web.listen to \"$1\" there, then give --web again"
        return 1
    fi
}

announce() {
    # Avahi is a service of its own, and whether to run one is for the owner to say.
    if [ ! -d "$announcements" ]; then
        warn "the page is not announced by mDNS: install avahi-daemon, then give --web again"
        return
    fi
    cat >"$announcements/$service.service" <<XML
<?xml version="1.0"?>
<service-group>
  <name replace-wildcards="yes">$service on %h</name>
  <service protocol="$2">
    <type>_http._tcp</type>
    <port>$1</port>
    <txt-record>path=/</txt-record>
  </service>
</service-group>
XML
}

turn_page_on() {
    local listen
    listen=$(listen_in "$config") || return
    if [ -z "$listen" ]; then
        listen=0.0.0.0:$(free_port)
        set_listen "$listen" || return
    fi
    case $listen in
        127.* | localhost:* | \[::1\]:*) ;;
        \[*) announce "${listen##*:}" ipv6; return ;;
        *:*) announce "${listen##*:}" ipv4; return ;;
    esac
    warn "web.listen in $config keeps the page to this computer: remove that line, then give --web again"
    return 1
}

# A web.listen that the owner wrote stays.
turn_page_off() {
    if grep -qs "$ours" "$settings/$1.toml"; then sed -i --follow-symlinks "/^listen = .*$ours/d" "$settings/$1.toml"; fi
    rm -f "$announcements/$1.service" "$root/var/lib/$1/web-token"
    rmdir "$root/var/lib/$1" 2>/dev/null || true
}
