#!/bin/bash
# Installs edgecw as a service, upgrades it, or removes it. The configuration and the logs are always kept.
#
#   sudo systemd/install.sh [OPTION]...
#
#   --web            serve the page to the local network, and announce it by mDNS
#   --instance NAME  set up a further receiver, the service edgecw@NAME; --web then applies to that one
#   --extras LIST    also install these, here and in later upgrades: any of phone,plot,sigmf, or none
#   --uninstall      remove the program and every service; with --instance, only stop and disable that one
#   --python FILE    use this Python (3.10 to 3.13)
#   --root DIR       install under DIR, and leave packages, users and services alone
#   --plan           only say what would be chosen for this board
set -euo pipefail
shopt -s nullglob
umask 022

here=$(cd "$(dirname "$0")" && pwd)
root="" python="" extras="" web="" service=edgecw action=install

warn() { echo "install.sh: $1" >&2; }
die() { warn "$1"; exit "${2:-1}"; }

while [ $# -gt 0 ]; do
    case $1 in
        --uninstall | --plan) action=${1#--} ;;
        --web) web=yes ;;
        --instance)
            [[ ${2:-} =~ ^[A-Za-z0-9][A-Za-z0-9_-]{0,31}$ ]] ||
                die "--instance needs a name of up to 32 letters, digits, - and _, such as 40m" 2
            [ "$service" = edgecw ] || die "give one --instance at a time" 2
            service=edgecw@$2; shift ;;
        --extras)
            [[ ${2:-}, =~ ^(none,|((phone|plot|sigmf),)+)$ ]] || die "--extras needs any of phone,plot,sigmf, or none" 2
            extras=$2; shift ;;
        --root) [ -n "${2:-}" ] || die "--root needs a folder" 2; root=$(realpath -m "$2"); shift ;;
        --python) [ -n "${2:-}" ] || die "--python needs a file" 2; python=$2; shift ;;
        -h | --help) sed -n '2,/^set /s/^# \?//p' "$0"; exit ;;
        *) die "unknown option $1; see --help" 2 ;;
    esac
    shift
done

prefix=$root/opt/edgecw
current=$prefix/current
settings=$root/etc/edgecw
config=$settings/$service.toml
units=$root/etc/systemd/system
rules=$root/etc/udev/rules.d/99-edgecw.rules
link=$root/usr/local/bin/edgecw

on_system() { [ -z "$root" ]; }
has_systemd() { on_system && [ -d /run/systemd/system ]; }

# shellcheck source=systemd/program.sh
. "$here/program.sh"
# shellcheck source=systemd/page.sh
. "$here/page.sh"

add_user() {
    id edgecw >/dev/null 2>&1 || useradd --system --user-group --home-dir /run/edgecw --shell /usr/sbin/nologin edgecw
    getent group gpio >/dev/null || groupadd --system gpio
    for group in audio dialout gpio plugdev; do # Debian gives USB receivers to plugdev
        if getent group $group >/dev/null; then usermod -aG $group edgecw; fi
    done
    if [ "${SUDO_USER:-root}" != root ]; then usermod -aG edgecw "$SUDO_USER"; fi
}

write_config() {
    install -D -m 640 "$here/edgecw.toml" "$config" # it may come to hold a password
    if on_system; then chgrp edgecw "$config"; fi
    [ "$service" = edgecw ] || sed -i -E "s#(/run|/var/log|/var/lib)/edgecw/#\1/$service/#; s#(restart) edgecw\$#\1 $service#
        /^# Without it: edgecw\/ and the host/d; s|^#topic = .*|topic = \"edgecw/$(uname -n)-${service#*@}\"|" "$config"
}

write_units() {
    install -D -m 644 "$here/99-edgecw.rules" "$rules"
    for unit in "$units"/edgecw{,@}.service; do
        install -D -m 644 "$here/edgecw.service" "$unit"
        sed -i "s|^ExecStart=/opt|ExecStart=$root/opt|" "$unit"
    done
}

# Those that run, are trying to, or have failed. One that its owner has stopped stays so.
running_services() {
    systemctl list-units --plain --no-legend --full --state=active,activating,failed edgecw.service 'edgecw@*.service' |
        grep -o 'edgecw[^ ]*\.service' || true
}

restart_services() {
    { udevadm control --reload && udevadm trigger --subsystem-match=gpio; } || true
    systemctl daemon-reload
    if [ -n "$is_first" ]; then systemctl enable --quiet edgecw; fi
    for name in $({ running_services; echo ${is_first:+edgecw.service}; } | sort -u); do
        # With nothing new to run, the other receivers need not lose any copy.
        [ -n "$is_new" ] || [ "$name" = "$service.service" ] || continue
        systemctl restart "$name" 2>/dev/null || { warn "$name does not start; see: journalctl -u $name"; status=1; }
    done
}

install_all() {
    local is_first="" is_new="" status=0
    # Only a first installation starts the plain service: later it might take a card from an instance.
    if [ "$service" = edgecw ] && [ ! -e "$units/edgecw.service" ]; then is_first=yes; fi
    install_program
    [ "$version" = "$(readlink "$current")" ] || is_new=yes
    if on_system; then add_user; fi
    [ -e "$config" ] || write_config
    install -D -m 644 "$here/edgecw.toml" "$settings/edgecw.toml.example"
    write_units
    ln -sfn "$version" "$current"
    mkdir -p "$(dirname "$link")"
    ln -sfn "$current/bin/edgecw" "$link"
    if [ -n "$web" ]; then turn_page_on || status=1; fi
    if has_systemd; then restart_services; fi
    find "$prefix" -maxdepth 1 -name 'version.*' ! -path "$version" -exec rm -rf {} +

    echo "edgecw is installed. Its settings are in $config."
    if has_systemd && ! systemctl is-enabled --quiet "$service"; then
        echo "To start $service, name its card or receiver there, then: sudo systemctl enable --now $service"
    fi
    local which=""
    [ "$service" = edgecw ] || which=" --config $config"
    echo "Log in again, then try: edgecw console$which"
    if [ -n "$web" ] && [ $status = 0 ]; then echo "For the page's link: sudo edgecw web-link$which"; fi
    exit $status
}

remove_service() {
    if has_systemd && [ -e "$units/edgecw.service" ]; then
        systemctl disable --quiet --now "$1"
        systemctl reset-failed "$1" 2>/dev/null || true
    fi
    turn_page_off "$1"
}

uninstall_all() {
    if [ "$service" != edgecw ]; then
        [ -e "$config" ] || die "there is no $config" 2
        remove_service "$service"
        echo "$service is stopped and disabled. $config and the logs in $root/var/log/$service are kept."
        return
    fi
    local names=(edgecw "$settings"/edgecw@*.toml "$units"/*.wants/edgecw@*.service)
    if has_systemd; then mapfile -t -O ${#names[@]} names < <(running_services); fi
    for name in $(printf '%s\n' "${names[@]##*/}" | sed -E 's/\.(toml|service)$//' | sort -u); do
        remove_service "$name"
    done
    rm -rf "$prefix" "$units"/edgecw{,@}.service "$rules" "$link" "$settings/edgecw.toml.example"
    if has_systemd; then systemctl daemon-reload; fi
    echo "edgecw is removed. Its user, the settings in $settings and the logs in $root/var/log/edgecw* are kept."
}

if [ "$action" != plan ] && on_system && [ "$(id -u)" != 0 ]; then die "run it with sudo" 2; fi
case $action in
    plan) choose; show_plan ;;
    install) choose; install_all ;;
    uninstall) uninstall_all ;;
esac
