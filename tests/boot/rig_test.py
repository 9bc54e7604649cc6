"""One night with the rig, in order. scripts/test-boot runs it."""

import re
import unittest

import numpy

from virtual_rig import VirtualRig, level_db, pitch_and_harmonics, seconds_heard

LONGEST_SILENCE_SECONDS = 3


class Night(unittest.TestCase):
    @classmethod
    def switch_on(cls, name, cards):
        cls.rig = VirtualRig(name, cards)
        cls.addClassCleanup(lambda: cls.rig.qemu.poll() is None and cls.rig.cut_power())
        cls.rig.run("make_keyboard && plug_keyboard && udevadm settle && sleep 3")

    @classmethod
    def setUpClass(cls):
        cls.switch_on("first-boot", ["interface", "spare"])

    def note_through(self, card):
        heard = self.rig.listen("play 1 10")
        for other, audio in heard.items():
            self.assertAlmostEqual(seconds_heard(audio), 1 if other == card else 0, delta=0.1, msg=other)
        return pitch_and_harmonics(heard[card])

    def play_through(self, mishap, seconds=4, excused_seconds=0):
        """Plays without a break while that happens, and returns for how long each card was heard."""
        heard = self.rig.listen(f"(sleep 0.5; {mishap}) & play {10 * seconds} 1; wait $!")
        lengths = {card: seconds_heard(audio) for card, audio in heard.items()}
        silent = seconds - sum(lengths.values()) - excused_seconds
        print(f"silent for {silent:.2f} s", end=" ... ", flush=True)
        self.assertLess(silent, LONGEST_SILENCE_SECONDS)
        return lengths

    def findings(self):
        return re.findall(r"^!! +(.*)", self.rig.run("doctor"), re.MULTILINE)

    def log(self):
        return self.rig.run("sleep 1.1; cat /var/lib/reedbar/rig.log")

    def test_01_a_note_at_first_boot(self):
        hz, harmonics_db = self.note_through("interface")
        self.assertAlmostEqual(hz, 440, delta=1)
        self.assertGreater(harmonics_db[0], -30)

    def test_02_the_doctor_finds_nothing(self):
        report = self.rig.run("doctor")
        self.assertNotIn("!!", report)
        self.assertIn("real-time priority up to 95", report)
        self.assertNotIn("no real-time priority", self.log())
        self.assertRegex(report, r"Sound card +Audio \(USB\): .* at -?0\.\d dB")

    def test_03_the_keyboard_is_pulled_and_plugged_in_again(self):
        self.rig.run("pull_keyboard; sleep 1")
        self.assertRegex(self.rig.run("feedback"), r"/reedbar/keyboards *\n")
        self.assertRegex(self.rig.run("doctor"), r"Midi.Through(.|\n)*!! +MIDI port +no keyboard")
        self.rig.run("plug_keyboard; sleep 2")
        self.note_through("interface")

    def test_04_the_card_drops_out_for_0_3_s(self):
        heard = self.play_through("pull_card interface; sleep 0.3; plug_card interface")
        self.assertEqual(heard["spare"], 0)
        log = self.log()
        self.assertIn("Audio was unplugged, or dropped out", log)
        self.assertNotIn("warning: Audio_1", log)

    def test_05_the_card_is_gone_for_4_s_and_the_spare_stands_in(self):
        heard = self.play_through("pull_card interface")
        self.assertGreater(heard["spare"], 0.5)
        self.play_through("plug_card interface")
        self.note_through("interface")

    def test_06_the_only_card_drops_out_for_4_s_and_comes_back_at_0_db(self):
        self.rig.run("osc /param/trem_depth f 0; sleep 0.3")
        before_db = self.note_through("interface")[1][0]
        control = "$(amixer -c $(card_id interface) scontrols | cut -d \\' -f 2)"
        self.rig.run(f'amixer -c $(card_id interface) -- set "{control}" -20dB && alsactl store; pull_card spare')
        self.assertLess(self.note_through("interface")[1][0], before_db - 1)
        self.play_through("pull_card interface; sleep 4; plug_card interface", seconds=8, excused_seconds=4)
        self.assertAlmostEqual(self.note_through("interface")[1][0], before_db, delta=0.2)
        self.assertIn("waiting for JACK: reedbar-jack is waiting for a sound card", self.log())
        self.rig.run("plug_card spare")

    def test_07_jackd_lives_but_plays_no_more(self):
        self.play_through("kill -STOP $(pgrep --parent $(systemctl show -P MainPID reedbar-jack))")
        self.assertIn("its audio stopped, though jackd lived", self.log())
        self.note_through("interface")

    def test_08_the_best_card_is_busy(self):
        heard = self.play_through("systemctl stop reedbar-jack; "
                                  "systemd-run -u hog aplay -D hw:$(card_id interface) -f dat /dev/zero; "
                                  "sleep 0.2; systemctl start reedbar-jack", excused_seconds=0.2)
        self.assertGreater(heard["spare"], 0.5)
        self.assertRegex("\n".join(self.findings()), r"^reedbar-jack +Audio is in use by another program$")
        self.play_through("systemctl stop hog")
        self.note_through("interface")

    def test_09_the_server_crashes(self):
        self.play_through("systemctl kill --signal SEGV reedbar")
        self.assertIn("systemd: warning: reedbar failed", self.log())

    def test_10_the_power_is_cut(self):
        # Tremolo and the room's moving delays would make a note's harmonics depend on when it is played.
        self.rig.run("osc /setlist/set sss 'Clean DI' 'Blues Overdrive' Slapback; osc /preset/load i 1; "
                     "osc /param/tuning f 452; osc /param/trem_depth f 0; osc /param/reverb_mix f 0; "
                     "echo 'pedal_invert = True' >>/etc/reedbar/config.toml; sync /etc/reedbar/config.toml; sleep 1")
        hz, harmonics_db = self.note_through("interface")
        self.assertAlmostEqual(hz, 452, delta=1)
        self.rig.cut_power()

        self.switch_on("second-boot", ["spare", "interface"])
        hz_after, harmonics_after_db = self.note_through("interface")
        self.assertAlmostEqual(hz_after, hz, delta=0.2)
        numpy.testing.assert_allclose(harmonics_after_db, harmonics_db, atol=0.5)
        feedback = self.rig.run("osc /preset/next; feedback")
        self.assertIn('/setlist/current sss "Clean DI" "Blues Overdrive" "Slapback"', feedback)
        self.assertIn('/preset/current sii "Slapback" 2', feedback)

    def test_11_the_faults_can_be_read_after_the_cut(self):
        self.assertNotIn("was unplugged", self.rig.run("journalctl -u reedbar-jack"))
        self.assertIn("Audio was unplugged", self.log())
        self.assertRegex("\n".join(self.findings()), r"^Configuration +/etc/reedbar/config.toml:\d+: .*\(skipped\)$")

    def test_12_two_keyboards_play_and_one_is_pulled(self):
        self.rig.run("osc /preset/load s 'Clean DI'; osc /param/trem_depth f 0; osc /param/tuning f 440; "
                     "make_keyboard 1 && plug_keyboard 1 && udevadm settle && sleep 1")
        a3_hz, c_sharp_4_hz = 220, 277.2
        both = self.rig.listen("hold 0 39; hold 1 3d; sleep 0.6")["interface"]
        one = self.rig.listen("pull_keyboard 1; sleep 1.5")["interface"]
        falls_db = [level_db(both, hz) - level_db(one, hz) for hz in (a3_hz, c_sharp_4_hz)]
        print("the held note fell by {:.0f} dB, the pulled one by {:.0f} dB".format(*falls_db), end=" ... ", flush=True)
        self.assertGreater(min(level_db(both, hz) for hz in (a3_hz, c_sharp_4_hz)), -45)
        self.assertLess(falls_db[0], 15)
        self.assertGreater(falls_db[1], 40)

    def test_13_the_remote_shuts_down_with_the_pin_and_nothing_else_does(self):
        self.rig.run("systemd-analyze security --threshold=20 reedbar.service >/dev/null")
        power_off = """'["/reedbar/care/power_off"]'"""
        self.assertIn('"/reedbar/care/locked","needed"', self.rig.run(f"osc /care/power_off; remote {power_off}"))
        self.rig.run("test ! -e /run/reedbar/power-off && systemctl is-active reedbar-power-off.path")
        pin = re.search(r'pin = "(\d+)"', self.rig.run("cat /var/lib/reedbar/remote.toml"))[1]
        # If the machine stays on, the restart ends QEMU too, but with other words.
        console = self.rig.run_to_power_off(f"""osc /param/tuning f 431; remote '["/reedbar/web/unlock","{pin}"]' """
                                            f"{power_off}; sleep 30; reboot --force")
        self.assertIn("reboot: Power down", console)
        self.assertIn("tuning = 431", self.rig.read_from_disk("/var/lib/reedbar/state.toml"))
        self.assertRegex(self.rig.read_from_disk("/var/lib/reedbar/rig.log"), r"shutting down(.|\n)*stopped")


unittest.main()
