"""A Debian machine under QEMU, worked through its agent and heard through what QEMU records of its sound cards."""

import os
import re
import select
import subprocess
from pathlib import Path

import numpy

FOLDER = Path(os.environ["BOOT_FOLDER"])
RATE_HZ = 48000
WAV_HEADER_BYTES = 44
PATIENCE_SECONDS = 900


class VirtualRig:
    def __init__(self, name, cards):
        """Switches on, with those cards in the USB sockets from the first, and returns when Debian has booted."""
        self.console = FOLDER / f"{name}-console.log"
        self.recordings = {card: FOLDER / f"{name}-{card}.wav" for card in cards}
        # One instruction is one nanosecond of the guest's time, so audio is never late because the host is busy.
        command = f"""setpriv --pdeathsig KILL qemu-system-x86_64 -accel tcg -icount shift=0,sleep=off -m 768
            -nodefaults -nic none -display none -no-reboot -kernel vmlinuz -initrd initrd.img
            -drive file=disk,format=raw,if=virtio -serial file:{self.console.name} -serial stdio
            -device qemu-xhci""".split()
        command += ["-append", "root=/dev/vda rw console=ttyS0 quiet mitigations=off cryptomgr.notests "
                    "systemd.journald.forward_to_console=1"]
        for socket, (card, file) in enumerate(self.recordings.items(), 1):
            command += ["-audiodev", f"wav,id={card},path={file.name},out.frequency={RATE_HZ}",
                        "-device", f"usb-audio,audiodev={card},serial={card},port={socket}"]
        self.qemu = subprocess.Popen(command, cwd=FOLDER, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0)
        self._answer()
        self.run("systemctl is-system-running --wait")

    def cut_power(self):
        self.qemu.kill()
        self.qemu.communicate()

    def run_to_power_off(self, line):
        """Runs a line after which the machine must switch itself off, and returns what its console showed."""
        self.qemu.communicate(line.encode() + b"\n", timeout=PATIENCE_SECONDS)
        return self.console.read_text(errors="replace")

    def read_from_disk(self, path):
        """For when the machine is off."""
        return subprocess.run(["/sbin/debugfs", "-R", f"cat {path}", FOLDER / "disk"],
                              capture_output=True, text=True, check=True).stdout

    def _answer(self):
        text = b""
        while not (end := re.search(rb"(^|\n)== (\d+)\n$", text)):
            ready = select.select([self.qemu.stdout], [], [], PATIENCE_SECONDS)[0]
            more = self.qemu.stdout.read(65536) if ready else b""
            assert more, f"the guest does not answer; see its console's log in {FOLDER}. It said: {text!r}"
            text += more
        return int(end[2]), text[:end.start()].decode(errors="replace")

    def run(self, line):
        """Runs a line of bash, which must succeed, and returns what it printed."""
        self.qemu.stdin.write(line.encode() + b"\n")
        status, output = self._answer()
        assert status == 0, f"{line}: status {status}: {output}"
        return output

    def listen(self, line):
        """Returns the left channel that each card was sent while that line ran."""
        starts = {card: max(0, file.stat().st_size - WAV_HEADER_BYTES) // 4 for card, file in self.recordings.items()}
        self.run(line)
        # QEMU holds even the header back until a card has played.
        return {card: numpy.frombuffer(file.read_bytes()[WAV_HEADER_BYTES:], "<i2")[2 * starts[card]::2] / 32768
                for card, file in self.recordings.items()}


def sounding(audio):
    """The hundredths of a second that are above -60 dBFS, one to a row."""
    rows = audio[:len(audio) // 480 * 480].reshape(-1, 480)
    return rows[numpy.abs(rows).max(axis=1, initial=0) > 0.001]


def seconds_heard(audio):
    return len(sounding(audio)) / 100


def pitch_and_harmonics(audio):
    """Of a lone note near A4: its frequency, and its first four harmonics in dBFS."""
    note = sounding(audio)[10:70].ravel()
    window = numpy.blackman(len(note))
    spectrum = numpy.abs(numpy.fft.rfft(note * window, 10 * RATE_HZ)) * 2 / window.sum()
    tenths_hz = 4000 + spectrum[4000:5000].argmax()
    peaks = [spectrum[n * tenths_hz - 50:n * tenths_hz + 50].max() for n in range(1, 5)]
    return tenths_hz / 10, 20 * numpy.log10(peaks)


def level_db(audio, hz):
    """Of the strongest partial within 2 % of that frequency, in the last 0.3 s."""
    end = audio[-RATE_HZ * 3 // 10:]
    window = numpy.blackman(len(end))
    spectrum = numpy.abs(numpy.fft.rfft(end * window, RATE_HZ)) * 2 / window.sum()
    return 20 * numpy.log10(spectrum[round(0.98 * hz):round(1.02 * hz)].max() + 1e-9)
