"""The hotspot, on three of the kernel's simulated radios: the rig's, a phone's and a home router's."""

import re
import unittest

from virtual_rig import VirtualRig

RIG, PHONE, ROUTER = "wlan0", "wlan1", "wlan2"


class Hotspot(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.rig = VirtualRig("hotspot", ["interface"])
        cls.addClassCleanup(cls.rig.cut_power)
        cls.rig.run("systemctl stop reedbar-jack NetworkManager; modprobe mac80211_hwsim radios=3; udevadm settle")
        for radio in PHONE, ROUTER:
            cls.rig.run(f"ip netns add {radio} && iw phy $(cat /sys/class/net/{radio}/phy80211/name) "
                        f"set netns name {radio}")
        cls.rig.run("sed -i 's/^#lan/lan/' /etc/reedbar/config.toml; systemctl restart reedbar NetworkManager; sleep 3")
        told = cls.rig.run("/usr/share/reedbar/add-hotspot")
        cls.name, cls.password = re.search(r"join (\S+) .*\nIts password is (\S+)", told).groups()

    def supplicant(self, radio, network):
        self.rig.run(f"systemctl stop {radio}; printf '%s\\n' 'network={{' {network} '}}' >/run/{radio}.conf; "
                     f"systemd-run -G -u {radio} ip netns exec {radio} wpa_supplicant -i {radio} -c /run/{radio}.conf"
                     " -C /run/wpa-" + radio)

    def phone_after_joining_with(self, password):
        self.supplicant(PHONE, f"""'ssid="{self.name}"' 'psk="{password}"'""")
        return self.rig.run(f"sleep 15; ip netns exec {PHONE} wpa_cli -p /run/wpa-{PHONE} status")

    def active(self, wait_seconds):
        return self.rig.run(f"sleep {wait_seconds}; nmcli -g GENERAL.CONNECTION device show {RIG}").strip()

    def test_1_a_phone_joins_with_the_password_and_opens_the_remote(self):
        self.assertEqual(self.active(15), "reedbar-hotspot")
        self.assertNotIn("COMPLETED", self.phone_after_joining_with("not-the-password"))
        self.assertRegex(self.phone_after_joining_with(self.password), r"WPA2-PSK\nwpa_state=COMPLETED")
        page = self.rig.run(f"ip netns exec {PHONE} sh -c 'udhcpc -qni {PHONE} && curl -sSf http://10.42.0.1:7771/'")
        self.assertIn("<title>Reedbar", page)

    def test_2_a_known_network_comes_first_and_the_hotspot_returns_when_it_goes(self):
        self.supplicant(ROUTER, """'ssid="Home"' 'psk="at-home-now"' mode=2 frequency=2437""")
        self.rig.run("nmcli connection add type wifi con-name Home ssid Home wifi-sec.key-mgmt wpa-psk "
                     "wifi-sec.psk at-home-now ipv4.method link-local ipv6.method disabled")
        self.rig.run("systemctl stop NetworkManager wpa_supplicant; rm -r /run/NetworkManager; "
                     f"ip address flush {RIG}; sleep 3; systemctl start NetworkManager")
        self.assertEqual(self.active(30), "Home")
        self.rig.run(f"systemctl stop {ROUTER}")
        self.assertEqual(self.active(90), "reedbar-hotspot")


unittest.main()
