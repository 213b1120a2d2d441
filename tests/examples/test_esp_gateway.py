"""The example gateway against Scapy's ESP, on files alone."""

import ctypes
import os
import random
import re
import resource
import signal
import struct
import subprocess
from collections import namedtuple
from pathlib import Path

import pytest
from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives import hashes, hmac
from cryptography.hazmat.primitives.ciphers import algorithms, modes
from scapy.layers import ipsec
from scapy.layers.inet import IP, UDP, fragment
from scapy.layers.inet6 import IPv6
from scapy.layers.l2 import ARP, CookedLinux, CookedLinuxV2, Dot1AD, Dot1Q, Ether, Loopback
from scapy.utils import RawPcapReader, checksum

RAW, ETHERNET = 101, 1
SUITES = {"cbc": 16, "cbc-96": 12, "cbc-256": 32, "gcm": 16}
MACS = {"src": "02:00:00:00:00:01", "dst": "02:00:00:00:00:02"}  # or Scapy would look them up
FORGED = "forged, damaged or under another key"
CUT = "cut short, as by a snap length"


class Sm4Gcm:
    """From libgcrypt, since the OpenSSL under python3-cryptography may have no SM4-GCM."""

    library = ctypes.CDLL("libgcrypt.so.20")
    library.gcry_check_version(None)

    def __init__(self, key):
        self.key = key

    def run(self, direction, nonce, data, aad):
        handle = ctypes.c_void_p()
        out, tag = ctypes.create_string_buffer(len(data)), ctypes.create_string_buffer(16)
        assert self.library.gcry_cipher_open(ctypes.byref(handle), 318, 9, 0) == 0
        for name, *buffers in [("setkey", self.key), ("setiv", nonce), ("authenticate", aad),
                               (direction, out, data), ("gettag", tag)]:
            sized = [part for one in buffers for part in (one, ctypes.c_size_t(len(one)))]
            assert getattr(self.library, "gcry_cipher_" + name)(handle, *sized) == 0
        self.library.gcry_cipher_close(handle)
        return out.raw, tag.raw

    def encrypt(self, nonce, data, aad):
        return b"".join(self.run("encrypt", nonce, data, aad))

    def decrypt(self, nonce, data, aad):
        plain, tag = self.run("decrypt", nonce, data[:-16], aad)
        if tag != data[-16:]:
            raise InvalidTag
        return plain


def teach_scapy():
    gcm = ipsec.CRYPT_ALGOS["gcm"] = ipsec.CryptAlgo(
        "gcm", Sm4Gcm, None, block_size=1, iv_size=8, key_size=(16,), icv_size=16, salt_size=4,
        format_mode_iv=lambda sa, iv, **_: sa.crypt_salt + iv)
    gcm.is_aead = gcm.ciphers_aead_api = True
    ipsec.CRYPT_ALGOS["cbc"] = ipsec.CryptAlgo("cbc", algorithms.SM4, modes.CBC)
    for suite, tag_length in SUITES.items():
        ipsec.AUTH_ALGOS[suite] = ipsec.AuthAlgo(suite, hmac.HMAC, hashes.SM3, tag_length)


teach_scapy()


def associations(suites, outer=IP(src="198.51.100.1", dst="192.0.2.1")):
    """Writes the gateway's file, and returns Scapy's associations by SPI."""
    chance, lines, result = random.Random(1), [], {}
    for suite in suites:
        spi, key = chance.randrange(256, 2**32), chance.randbytes(20 if suite == "gcm" else 48)
        lines.append(f"{spi} {suite} {key.hex()}\n")
        keys = {"crypt_algo": "gcm", "crypt_key": key} if suite == "gcm" else {
            "crypt_algo": "cbc", "crypt_key": key[:16], "auth_algo": suite, "auth_key": key[16:]}
        result[spi] = ipsec.SecurityAssociation(ipsec.ESP, spi, tunnel_header=outer, **keys)
    Path("keys").write_text("".join(lines))
    return result


def inner(index, length):
    header = (IP(src=f"10.0.{index // 256}.{index % 256}", dst="10.9.9.9") if index % 2 else
              IPv6(src=f"2001:db8::{index:x}", dst="2001:db8:9::9"))
    return header / UDP(sport=9, dport=9) / random.Random(index).randbytes(length)


@pytest.fixture(scope="module")
def traffic():
    """Every length of padding, and some long packets."""
    return [inner(index, index if index < 36 else 500 * (index - 35)) for index in range(40)]


def as_bytes(packets):
    return [bytes(packet) for packet in packets]


def pcap(frames, link=RAW, order="<", snap=262144):
    return struct.pack(order + "IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, snap, link) + b"".join(
        struct.pack(order + "4I", 1000 + index, index, len(frame[:snap]), len(frame)) + frame[:snap]
        for index, frame in enumerate(as_bytes(frames)))


def pcapng(frames, link):
    def block(kind, body):
        body += bytes(-len(body) % 4)
        length = struct.pack("<I", len(body) + 12)
        return struct.pack("<I", kind) + length + body + length

    return (block(0x0A0D0D0A, struct.pack("<IHHq", 0x1A2B3C4D, 1, 0, -1)) +
            block(1, struct.pack("<HHI", link, 0, 0)) +
            b"".join(block(6, struct.pack("<5I", 0, 0, 0, len(frame), len(frame)) + frame)
                     for frame in as_bytes(frames)))


Outcome = namedtuple("Outcome", "packets times counts report")


@pytest.fixture
def run(build_dir, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def call(*words, status, **options):
        result = subprocess.run([build_dir / "examples/esp_gateway", *words], capture_output=True,
                                timeout=60, **options)
        assert result.returncode == status and b"Sanitizer" not in result.stderr, result.stderr
        return result.stderr.decode()

    return call


@pytest.fixture
def gateway(run):
    def call(direction, capture, status=0):
        Path("in").write_bytes(capture)
        report = run(direction, "keys", "in", "out", status=status)
        reader = RawPcapReader("out")
        assert reader.linktype == RAW and reader.nano
        records = list(reader)
        counts = {name: int(count) for count, name in
                  re.findall(r"^ *(\d+) (?:dropped: |(?=sealed|opened))(.*)", report, re.M)}
        assert counts.pop(direction + "ed") == len(records)
        return Outcome([packet for packet, _ in records],
                       [(about.sec, about.usec) for _, about in records], counts, report)

    return call


def scapy_opens(peers, packets):
    outers = [IP(packet) for packet in packets]
    return [bytes(peers[outer.spi].decrypt(outer)) for outer in outers]


@pytest.mark.parametrize("suite", SUITES)
def test_scapy_opens_what_it_seals(gateway, traffic, suite):
    peers = associations([suite] * 8)
    sealed = gateway("seal", pcap(traffic))
    assert scapy_opens(peers, sealed.packets) == as_bytes(traffic)
    assert all(checksum(packet[:20]) == 0 and IP(packet).len == len(packet)
               for packet in sealed.packets)
    sequences = {}
    for packet in sealed.packets:
        spi, sequence = struct.unpack_from("!II", packet, 20)
        assert sequence == sequences.get(spi, 0) + 1
        sequences[spi] = sequence
    assert sequences.keys() == peers.keys()
    rates = re.findall(r"(\d+) packets/s, [\d.]+ Gbit/s", sealed.report)
    assert int(rates[0]) >= int(rates[1]) > 0


@pytest.mark.parametrize("outer", [IP(src="198.51.100.1", dst="192.0.2.1", options=b"\1\1\1\0"),
                                   IPv6(src="2001:db8::1", dst="2001:db8::2")], ids=["v4", "v6"])
def test_it_opens_what_scapy_seals(gateway, traffic, outer):
    peers = list(associations(list(SUITES) * 2, outer).values())
    sealed = [peers[index % 7].encrypt(packet) for index, packet in enumerate(traffic)]
    opened = gateway("open", pcap(sealed))
    assert opened.packets == as_bytes(traffic) and opened.counts == {}


def test_many_bursts_keep_order_and_times_and_never_repeat_an_iv(gateway, traffic):
    associations(list(SUITES) * 250)
    packets = as_bytes(traffic) * 30 + [bytes(inner(1, 65000))] * 20
    first, second = (gateway("seal", pcap(packets)) for _ in range(2))
    assert len({packet[28:36] for packet in first.packets + second.packets}) == 2 * len(packets)
    opened = gateway("open", Path("out").read_bytes())
    assert opened.packets == packets
    assert opened.times == [(1000 + index, 1000 * index) for index in range(len(packets))]


@pytest.mark.parametrize("link, header", [
    (ETHERNET, Ether(**MACS)), (ETHERNET, Ether(**MACS) / Dot1Q()),
    (ETHERNET, Ether(**MACS) / Dot1AD() / Dot1Q()), (113, CookedLinux()),
    (113, CookedLinux() / Dot1Q()), (276, CookedLinuxV2()), (0, Loopback()),
], ids=["ethernet", "vlan", "qinq", "cooked", "cooked-vlan", "cooked2", "loopback"])
def test_link_layers_and_file_formats(gateway, traffic, link, header):
    peers = associations(["cbc"])
    frames = [bytes(header / packet) + bytes(18) for packet in traffic[:2]]
    for capture in pcap(frames, link), pcap(frames, link, order=">"), pcapng(frames, link):
        assert scapy_opens(peers, gateway("seal", capture).packets) == as_bytes(traffic[:2])


def test_frames_that_cannot_be_sealed_are_counted(gateway):
    peers = associations(["gcm"])
    ether, good, longest = Ether(**MACS), inner(1, 10), inner(1, 65450)
    arp = ARP(hwsrc=MACS["src"], psrc="10.0.0.1")
    offloaded = good.copy()
    offloaded.len = 0
    frames = [ether / arp, ether / good, b"", bytes(ether / Dot1Q())[:16], ether / offloaded,
              ether / inner(1, 65451), ether / longest]
    sealed = gateway("seal", pcap(frames, ETHERNET))
    assert scapy_opens(peers, sealed.packets) == as_bytes([good, longest])
    assert sealed.counts == {"not IP": 1, CUT: 2, "with an impossible IP length": 1,
                             "too long for the tunnel": 1}


def test_a_short_snap_length_is_counted(gateway, traffic):
    peers = associations(["cbc"])
    whole = [packet for packet in as_bytes(traffic) if len(packet) <= 68]
    sealed = gateway("seal", pcap(traffic, snap=68))
    assert scapy_opens(peers, sealed.packets) == whole
    assert sealed.counts == {CUT: len(traffic) - len(whole)}


@pytest.mark.parametrize("form", [pcap, pcapng])
@pytest.mark.parametrize("lost", [1, 40, 60])
def test_a_truncated_capture_keeps_its_whole_packets(gateway, traffic, form, lost):
    peers = associations(["cbc"])
    sealed = gateway("seal", form(traffic[:3], RAW)[:-lost], status=1)
    assert scapy_opens(peers, sealed.packets) == as_bytes(traffic[:2])
    assert "could not be read to its end: truncated" in sealed.report


@pytest.mark.parametrize("suite", SUITES)
def test_every_changed_byte_is_caught_and_spares_its_neighbours(gateway, traffic, suite):
    (peer,) = associations([suite]).values()
    good = bytes(peer.encrypt(traffic[1]))
    frames = [frame for at in range(20, len(good))
              for frame in (good[:at] + bytes([good[at] ^ 1]) + good[at + 1:], good)]
    opened = gateway("open", pcap(frames), status=1)
    assert opened.packets == [bytes(traffic[1])] * (len(good) - 20)
    assert opened.counts == {"with an unknown SPI": 4, FORGED: len(good) - 24}


@pytest.mark.parametrize("suite", ["cbc", "gcm"])
def test_esp_of_every_shorter_length_is_dropped(gateway, traffic, suite):
    (peer,) = associations([suite]).values()
    esp = bytes(peer.encrypt(traffic[1]))[20:]
    frames = [IP(src="10.0.0.1", dst="10.0.0.2", proto=50) / esp[:end] for end in range(len(esp))]
    opened = gateway("open", pcap(frames), status=1)
    assert opened.counts.keys() == {FORGED, "malformed ESP"}
    assert sum(opened.counts.values()) == len(esp)


def test_authentic_packets_are_checked_inside(gateway):
    (peer,) = associations(["gcm"]).values()
    packet = bytes(inner(1, 0))

    def sealed(payload):
        header = struct.pack("!II", peer.spi, 1)
        body = Sm4Gcm(peer.crypt_key).encrypt(peer.crypt_salt + bytes(8), payload, header)
        return IP(src="10.0.0.1", dst="10.0.0.2", proto=50) / (header + bytes(8) + body)

    opened = gateway("open", pcap([
        sealed(packet + b"\1\2\2\4"), sealed(packet + bytes(8) + b"\1\2\2\4"),
        sealed(packet + b"\1\3\2\4"), sealed(packet + b"\1\2\xff\4"),
        sealed(packet + b"\1\2\2\x29"), sealed(packet[:24] + b"\1\2\2\4"),
        sealed(packet + b"\1\2\2\x3b"), packet,
        *fragment(IP(bytes(sealed(packet + b"\1\2\2\4"))), 40),
    ]), status=1)
    assert opened.packets == [packet] * 2
    assert opened.counts == {"malformed ESP": 4, "not in tunnel mode": 1, "not ESP": 1,
                             "fragmented": 2}


def test_associations_as_editors_save_them(gateway, traffic):
    peers = associations(["gcm"])
    spi, _, key = Path("keys").read_text().split()
    Path("keys").write_bytes(
        f"\ufeff# 北京\r\n\r\n {int(spi):#x}\tGCM  0x{key.upper()} # to the branch".encode())
    assert scapy_opens(peers, gateway("seal", pcap(traffic[:1])).packets) == as_bytes(traffic[:1])


@pytest.mark.parametrize("keys, message", [
    (b"", "has no associations"),
    (b"\n255 gcm " + b"0" * 40, "line 2: expected an SPI"),
    (b"4294967296 gcm " + b"0" * 40, "line 1: expected an SPI"),
    (b"256 ctr " + b"0" * 40, "expected a suite"),
    (b"256 cbc " + b"0" * 40, "96 hex digits"),
    (b"256 gcm " + b"0" * 39 + b"g", "40 hex digits"),
    (2 * (b"256 gcm " + b"0" * 40 + b"\n"), "SPI 256 twice"),
    (b"#" * 2000, "at most 1024 bytes"),
    ("256 gcm\n".encode("utf-16"), "ASCII"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_bad_associations_are_refused(run, keys, message):
    Path("keys").write_bytes(keys)
    assert message in run("seal", "keys", "in", "out", status=2)


def test_bad_files_are_refused_and_nothing_is_lost(run, traffic):
    associations(["cbc"])
    files = {"in": pcap(traffic), "wifi": pcap([], 105), "empty": b"", "out": b"earlier"}
    for name, contents in files.items():
        Path(name).write_bytes(contents)
    files["keys"] = Path("keys").read_bytes()
    for source, target, message in [
        ("wifi", "out", "802.11"), ("keys", "out", "unknown file format"),
        ("empty", "out", "truncated"), ("absent", "out", "absent: No such file"),
        ("in", "./in", "is an input"), ("in", "keys", "is an input"),
        ("in", "absent/out", "absent/out: No such file"),
    ]:
        assert message in run("seal", "keys", source, target, status=2)
    assert "Usage" in run("seal", status=2)
    assert {path.name: path.read_bytes() for path in Path().iterdir()} == files


def test_an_output_that_does_not_fit_is_removed(run, traffic):
    def limit_files():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

    associations(["cbc"])
    report = run("seal", "keys", "-", "out", status=2, input=pcap(traffic), preexec_fn=limit_files)
    assert "cannot write out: File too large" in report and not Path("out").exists()


def test_the_shell_examples_of_the_docs(run, source_dir, build_dir, traffic):
    page = (source_dir / "docs/bursts.md").read_text()
    Path("traffic.pcap").write_bytes(pcap(traffic))
    script = "".join(re.findall(r"^```sh\n(.*?)^```", page, re.M | re.S))
    path = f"{build_dir / 'examples'}{os.pathsep}{os.environ['PATH']}"
    subprocess.run(["bash", "-euo", "pipefail", "-c", script], check=True,
                   env={**os.environ, "PATH": path})
    assert [packet for packet, _ in RawPcapReader("opened.pcap")] == as_bytes(traffic)
