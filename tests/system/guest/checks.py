"""Each function is one check. A story is a list of them, and each starts where the last left off."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
import urllib.error
import urllib.request
from pathlib import Path

from .machine import OPERATOR, PLAYED, STRANGER, Service, installer, play, printer, read, serial_port, sh, wait_for
from .signals import IQ_CALL

MAIN, FORTY, TWENTY = Service("edgecw"), Service("edgecw@40m", card=1), Service("edgecw@20m", card=2)
CURRENT = Path("/opt/edgecw/current")
BROKER = 'broker = "127.0.0.1:1883"'
LAN_ADDRESS = "192.0.2.1"  # the guest's own, on a dummy interface


def packages():
    return set(sh("dpkg-query -W -f '${Package} ${db:Status-Abbrev}\n'").splitlines())


def enabled_units():
    return {path.name for path in Path("/etc/systemd/system").glob("*.wants/*")}


def start_helper(name, command):
    sh(f"systemctl stop {name}; systemd-run --collect --unit {name} --working-directory /mnt {command}")


def release_1_installs():
    installer(source="release-1")
    MAIN.systemctl("stop")
    MAIN.use_card()
    MAIN.use_serial_port()


def the_installer_adds_one_service_and_removes_no_package():
    packages_before, units_before = packages(), enabled_units()
    installer()
    assert packages() >= packages_before
    assert {line.split()[0] for line in packages() - packages_before} == {"python3-systemd"}
    assert enabled_units() - units_before == {"edgecw.service"}
    assert MAIN.show("ActiveState") == "active"


def it_copies_to_its_log_its_socket_and_a_usb_serial_port():
    MAIN.use_card()
    MAIN.use_serial_port()
    MAIN.systemctl("restart")
    MAIN.copies_and_prints()


def it_runs_the_model_on_the_interpreter_for_this_cpu():
    interpreter = {"x86_64": "ai_edge_litert", "aarch64": "tflite_runtime"}[os.uname().machine]
    assert MAIN.wait_for_audio()["engine"] == "crnn"
    assert f"/{interpreter}/" in read(f"/proc/{MAIN.show('MainPID')}/maps")


def the_journal_has_its_messages_with_priorities_and_no_copy():
    entries = [json.loads(line) for line in sh("journalctl -u edgecw -o json").splitlines()]
    assert any("listening to" in entry["MESSAGE"] and entry["_TRANSPORT"] == "journal" for entry in entries)
    assert not any(read(PLAYED).split()[-1] in entry["MESSAGE"] for entry in entries)


def only_the_operator_reads_the_settings_and_the_log():
    for path in (MAIN.config, MAIN.log):
        sh(f"{OPERATOR} test -r {path}")
        sh(f"{STRANGER} test -r {path}", status=1)
    sh(f"{OPERATOR} test -w {MAIN.socket}")
    sh(f"{STRANGER} test -w {MAIN.socket}", status=1)


def it_outlasts_the_loss_of_the_card():
    pid, driver = MAIN.show("MainPID"), Path("/sys/bus/platform/drivers/snd_aloop")
    sh(f"echo snd_aloop.0 > {driver}/unbind")
    try:
        MAIN.wait_for_status("a fault", lambda status: status["input"]["fault"])
    finally:
        sh(f"echo snd_aloop.0 > {driver}/bind")
    MAIN.copies()
    assert MAIN.show("MainPID") == pid


def it_outlasts_the_loss_of_the_port_and_prints_what_was_missed():
    pid, port = MAIN.show("MainPID"), serial_port()
    plug = Path(f"/sys/class/tty/{port.resolve().name}/device").resolve().parents[1] / "authorized"
    with printer() as paper:
        plug.write_text("0")
        try:
            wait_for("the port to go", lambda: not port.exists())
            call = MAIN.copies()
            MAIN.wait_for_status("a fault", lambda status: any(output["fault"] for output in status["outputs"]))
            assert call not in paper()
        finally:
            plug.write_text("1")
        wait_for(f"{call} on the serial port", lambda: call in paper())
    assert MAIN.show("MainPID") == pid


def the_watchdog_ends_a_hang():
    pid = MAIN.show("MainPID")
    os.kill(int(pid), signal.SIGSTOP)
    wait_for("the watchdog", lambda: not Path("/proc", pid).exists(), seconds=60)
    assert "Watchdog timeout" in sh("journalctl -u edgecw")
    MAIN.copies_and_prints()


def a_stop_loses_no_text():
    MAIN.wait_for_audio()
    call = play(MAIN.card)
    MAIN.systemctl("stop")
    assert f"{call} K" in read(MAIN.log)
    assert (MAIN.show("Result"), MAIN.show("ExecMainStatus")) == ("success", "0")


def it_shares_a_card_as_the_manual_says_and_leaves_rigctlds_port_alone():
    recipe = re.search(r"(?ms)^pcm.shared .*?^}", read("/mnt/source/docs/hardware.md"))[0]
    Path("/etc/asound.conf").write_text(recipe.replace("CODEC", "Loopback"))
    before = MAIN.config.read_text()
    MAIN.config.write_text(re.sub(r"(?m)^device = .*", 'device = "shared"', before))
    try:
        start_helper("rig", f"--uid nobody rigctld -m 1 -T 127.0.0.1 -r {serial_port()}")
        MAIN.systemctl("restart")
        MAIN.wait_for_audio()
        start_helper("fldigi", "--uid nobody --gid audio arecord -q -D shared -f dat /dev/null")
        MAIN.copies()
        sh("systemctl is-active fldigi")
        MAIN.wait_for_status("a fault", lambda status: "rigctld" in str(status["outputs"]), seconds=5)
    finally:
        sh("systemctl stop edgecw rig fldigi; rm /etc/asound.conf")
        MAIN.config.write_text(before)


def a_wrong_setting_stops_it_and_is_named():
    right = MAIN.config.read_text()
    try:
        MAIN.set("decoder", "pich_hz = 700")
        sh("systemctl restart edgecw", status=1)
        wait_for("the key in the journal", lambda: "pich_hz" in sh("journalctl -u edgecw"))
        assert (MAIN.show("ActiveState"), MAIN.show("ExecMainStatus")) == ("failed", "2")
    finally:
        MAIN.config.write_text(right)
        MAIN.systemctl("reset-failed")


def get(path, **headers):
    try:
        with urllib.request.urlopen(urllib.request.Request(f"http://{LAN_ADDRESS}:8073{path}", None, headers)) as reply:
            return reply.status
    except urllib.error.HTTPError as error:
        return error.code
    except OSError:
        return None


def announced():
    return sh("avahi-browse --terminate --resolve --parsable _http._tcp")


def the_installer_turns_the_page_on_and_announces_it():
    sh(f"ip link add lan type dummy; ip address add {LAN_ADDRESS}/24 dev lan; ip link set lan multicast on up")
    sh("systemctl enable --now avahi-daemon")
    program = CURRENT.resolve()
    MAIN.systemctl("start")
    installer("--web")
    assert CURRENT.resolve() == program, "it built the same version again"
    wait_for("the announcement", lambda: re.search(r"edgecw.*;shack\.local;.*;8073;", announced()))
    wait_for("the page", lambda: get("/") == 200)


def the_pages_token_is_secret_and_its_link_is_shown():
    token = wait_for("the token", lambda: read("/var/lib/edgecw/web-token").strip())
    assert f":8073/#token={token}" in sh("edgecw web-link")
    sh(f"{OPERATOR} test -r /var/lib/edgecw/web-token", status=1)
    assert token not in sh("journalctl -u edgecw")


def two_instances_copy_their_own_cards_and_meet_at_the_broker():
    MAIN.systemctl("stop")
    start_helper("broker", "mosquitto")
    for instance in (FORTY, TWENTY):
        installer(f"--instance {instance.name.split('@')[1]}")
        assert instance.show("ActiveState") == "inactive", "it started before it was given a card"
        instance.use_card()
        instance.set("mqtt", BROKER)
        instance.systemctl("enable --now")
    assert MAIN.show("ActiveState") == "inactive"
    start_helper("subscriber", "-p StandardOutput=truncate:/run/heard mosquitto_sub -v -t edgecw/+/text")

    def heard(topic):
        lines = (line.split(" ", 1) for line in read("/run/heard").splitlines(keepends=True) if line.endswith("\n"))
        return "".join(json.loads(message)["text"] for name, message in lines if name == topic)

    first, second = FORTY.copies(), TWENTY.copies()
    wait_for(
        "both topics", lambda: first in heard("edgecw/shack-40m/text") and second in heard("edgecw/shack-20m/text")
    )
    assert first not in read(TWENTY.log) + heard("edgecw/shack-20m/text")
    assert second not in read(FORTY.log) + heard("edgecw/shack-40m/text")


def one_instance_is_removed_and_the_other_goes_on():
    pid = FORTY.show("MainPID")
    installer("--uninstall --instance 20m")
    assert (TWENTY.show("ActiveState"), TWENTY.show("UnitFileState")) == ("inactive", "disabled")
    FORTY.wait_for_audio()
    assert FORTY.show("MainPID") == pid


def reboot():
    """The story goes on with the next check."""
    subprocess.run(["systemctl", "reboot"], check=True)
    signal.pause()


def it_is_back_after_a_reboot_with_its_instance():
    try:
        MAIN.copies_and_prints()
        assert read(PLAYED).split()[0] in "".join(map(read, MAIN.log.parent.iterdir()))
        FORTY.wait_for_audio()
        assert TWENTY.show("ActiveState") == "inactive"
    finally:
        sh("systemctl stop edgecw edgecw@40m")


def the_unit_confines_and_still_allows_workers_and_usb():
    start_helper("dongle", f"{sys.executable} -m guest.receivers usb")
    wait_for("the USB receiver", lambda: "2838" in sh("cat /sys/bus/usb/devices/*/idProduct"))
    sh("udevadm settle; mkdir -p /home/operator1 /srv/open; touch /home/operator1/diary; chmod 777 /srv/open")
    override = Path("/run/systemd/system/edgecw@probe.service.d/probe.conf")
    override.parent.mkdir(parents=True, exist_ok=True)
    override.write_text(
        "[Service]\nType=oneshot\nRestart=no\nWatchdogSec=0\nExecStart=\n"
        f"ExecStart={CURRENT}/bin/python /mnt/guest/confined.py\n"
    )
    try:
        sh("systemctl daemon-reload; systemctl start edgecw@probe", seconds=120)
    finally:
        sh("systemctl stop dongle; rmdir /var/lib/edgecw@probe /var/log/edgecw@probe")


def skims(instance, sdr):
    before = instance.config.read_text()
    instance.config.write_text(re.sub(r"(?m)^(device|broker) = .*\n", "", before))
    instance.set("iq", f'sdr = "{sdr}"', "center_khz = 7020", "width_khz = 12")
    try:
        instance.systemctl("restart")
        instance.wait_for_audio()
        wait_for(f"{IQ_CALL} in {instance.log}", lambda: IQ_CALL in read(instance.log), seconds=45)
    finally:
        instance.config.write_text(before)
        sh(f"systemctl stop {instance.name} receiver", status=None)


def an_instance_skims_from_an_rtl_tcp_server():
    start_helper("receiver", f"{sys.executable} -m guest.receivers rtl_tcp")
    skims(FORTY, "rtl_tcp://127.0.0.1:1234")


def an_instance_skims_from_a_usb_receiver_through_soapysdr():
    start_helper("receiver", f"{sys.executable} -m guest.receivers usb")
    skims(TWENTY, "soapy:driver=rtlsdr")


def release_1_copies():
    MAIN.copies_and_prints()


def an_upgrade_keeps_the_settings_and_the_log():
    # Release 1 had no template. With this one an instance runs its program, and so can be seen to move on.
    shutil.copy("/mnt/source/systemd/edgecw.service", "/etc/systemd/system/edgecw@.service")
    sh(f"sed 's|/edgecw/|/{FORTY.name}/|; s/hw:0/hw:1/; /^..serial/,$d' {MAIN.config} > {FORTY.config}")
    sh("systemctl daemon-reload")
    FORTY.systemctl("enable --now")
    settings, log, old = MAIN.config.read_bytes(), MAIN.log.read_text().rstrip(), CURRENT.resolve()
    installer()
    assert MAIN.config.read_bytes() == settings
    assert not old.exists()
    MAIN.copies_and_prints()
    assert log and log in "".join(map(read, MAIN.log.parent.iterdir()))


def an_upgrade_moves_every_service_to_the_new_program():
    FORTY.wait_for_audio()
    assert MAIN.program() == FORTY.program() == CURRENT.resolve()


def uninstalling_leaves_only_the_settings_and_the_logs():
    sh("systemctl start edgecw edgecw@40m", status=None)
    installer("--uninstall")
    sh("pgrep -u edgecw", status=1)
    assert not sh("systemctl list-units --all --no-legend 'edgecw*'")
    left = set(sh("find /etc /opt /run /usr/local /var/lib /var/log -name '*edgecw*' -prune").split())
    left = {path for path in left if not path.startswith("/run/systemd/")}
    assert {path for path in left if not path.startswith("/var/log/edgecw")} == {"/etc/edgecw"}, left
    assert read(PLAYED).split()[0] in "".join(map(read, MAIN.log.parent.iterdir()))
    assert "Loopback" in read(MAIN.config)
    assert "Loopback" in read(FORTY.config)


def uninstalling_ends_the_page_and_its_announcement():
    assert not re.search(r"(?m)^listen", read(MAIN.config))
    wait_for("the announcement to go", lambda: "edgecw" not in announced())


STORIES = {
    "release-1": [release_1_installs],
    "fresh": [
        the_installer_adds_one_service_and_removes_no_package,
        it_copies_to_its_log_its_socket_and_a_usb_serial_port,
        it_runs_the_model_on_the_interpreter_for_this_cpu,
        the_journal_has_its_messages_with_priorities_and_no_copy,
        only_the_operator_reads_the_settings_and_the_log,
        it_outlasts_the_loss_of_the_card,
        it_outlasts_the_loss_of_the_port_and_prints_what_was_missed,
        the_watchdog_ends_a_hang,
        a_stop_loses_no_text,
        it_shares_a_card_as_the_manual_says_and_leaves_rigctlds_port_alone,
        a_wrong_setting_stops_it_and_is_named,
        two_instances_copy_their_own_cards_and_meet_at_the_broker,
        one_instance_is_removed_and_the_other_goes_on,
        reboot,
        it_is_back_after_a_reboot_with_its_instance,
        the_unit_confines_and_still_allows_workers_and_usb,
        an_instance_skims_from_an_rtl_tcp_server,
        an_instance_skims_from_a_usb_receiver_through_soapysdr,
        the_installer_turns_the_page_on_and_announces_it,
        the_pages_token_is_secret_and_its_link_is_shown,
        uninstalling_leaves_only_the_settings_and_the_logs,
        uninstalling_ends_the_page_and_its_announcement,
    ],
    "upgrade": [
        release_1_copies,
        an_upgrade_keeps_the_settings_and_the_log,
        an_upgrade_moves_every_service_to_the_new_program,
        uninstalling_leaves_only_the_settings_and_the_logs,
    ],
}
