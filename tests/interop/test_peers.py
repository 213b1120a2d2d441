"""smx sm2 against Bouncy Castle and sm-crypto, with the options of docs/interoperability.md.

`scripts/test interop` sets the peers up. Each answers a line of "OPERATION VARIANT KEY DATA
SIGNATURE" with a line of its own. The last three fields and the answers are hex.
"""

import base64
import subprocess
from pathlib import Path

import pytest
from harness import Program, flipped, noise

HERE = Path(__file__).resolve().parent
PEERS = {
    "bouncy-castle": (["java", "BouncyCastlePeer"], "der"),
    "sm-crypto": (["node", HERE / "sm_crypto_peer.js"], "hex"),
}
IDENTITY = "张三@example.com"


class Peer:
    def __init__(self, name):
        command, self.key_format = PEERS[name]
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                                        encoding="utf-8")

    def ask(self, operation, variant="default", key=b"", data=b"", signature=b""):
        print(operation, variant, key.hex(), data.hex(), signature.hex(), file=self.process.stdin,
              flush=True)
        answer = self.process.stdout.readline()
        assert answer.strip(), f"the peer could not {operation}"
        values = [bytes.fromhex(field) for field in answer.split()]
        return values if len(values) > 1 else values[0]

    def take(self, output):
        """What smx wrote for this peer, as bytes."""
        return bytes.fromhex(output.decode()) if self.key_format == "hex" else output

    def give(self, value):
        """A value as this peer's users would save it."""
        return value.hex().encode() if self.key_format == "hex" else value


@pytest.fixture(scope="module")
def peers():
    started = {name: Peer(name) for name in PEERS}
    yield started
    for peer in started.values():
        peer.process.communicate()


@pytest.fixture
def peer(peers, name):
    return peers[name]


@pytest.fixture
def sm2(build_dir, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Program(build_dir / "smx", "sm2")


@pytest.fixture(params=["our keys", "their keys", "a short key"])
def keys(request, sm2, peer):
    """Leaves the files `private` and `public` for smx, and returns the same keys for the peer."""
    form = ["--format", peer.key_format]
    if request.param == "their keys":
        private, public = (peer.give(key) for key in peer.ask("keygen"))
    else:
        private = (sm2("keygen", *form) if request.param == "our keys" else
                   sm2("convert", "key", *form, data=(bytes(2) + noise(30)).hex().encode()))
        public = sm2("pubkey", "--key", "-", *form, data=private)
    Path("private").write_bytes(private)
    Path("public").write_bytes(public)
    return peer.take(private), peer.take(public)


def exchange_signatures(sm2, peer, keys, variant, options, form, message):
    ours = peer.take(sm2("sign", "--key", "private", *options, *form.split(), data=message))
    assert peer.ask("verify", variant, keys[1], message, ours) == b"\1"
    assert peer.ask("verify", variant, keys[1], flipped(message, 0), ours) == b"\0"
    Path("theirs").write_bytes(peer.give(peer.ask("sign", variant, keys[0], message)))
    verify = ["verify", "--key", "public", "--signature", "theirs", *options]
    sm2(*verify, data=message)
    sm2.fails(1, *verify, data=flipped(message, 0))


@pytest.mark.parametrize("name, variant, options, form", [
    ("bouncy-castle", "default", [], ""),
    ("bouncy-castle", "raw", [], "--format raw"),
    ("bouncy-castle", "id=" + IDENTITY, ["--id", IDENTITY], ""),
    ("bouncy-castle", "id=", ["--id", ""], ""),
    ("sm-crypto", "default", [], "--format raw --encoding hex"),
    ("sm-crypto", "der", [], "--encoding hex"),
    ("sm-crypto", "id=" + IDENTITY, ["--id", IDENTITY], "--format raw --encoding hex"),
    ("sm-crypto", "unhashed", ["--digest"], "--format raw --encoding hex"),
])
def test_signatures(sm2, peer, keys, variant, options, form):
    exchange_signatures(sm2, peer, keys, variant, options, form, noise(32))


@pytest.mark.parametrize("name, variant, form", [
    ("bouncy-castle", "default", "--layout c1c2c3"),
    ("bouncy-castle", "engine", "--layout c1c2c3"),
    ("bouncy-castle", "c1c3c2", "--layout c1c3c2"),
    ("sm-crypto", "default", "--layout c1c3c2-bare --encoding hex"),
    ("sm-crypto", "c1c2c3", "--layout c1c2c3-bare --encoding hex"),
])
def test_ciphertexts(sm2, peer, keys, variant, form):
    for message in (noise(2), noise(32), noise(4096)):
        ours = peer.take(sm2("encrypt", "--key", "public", *form.split(), data=message))
        assert peer.ask("decrypt", variant, keys[0], ours) == message
        theirs = peer.give(peer.ask("encrypt", variant, keys[1], message))
        assert sm2("decrypt", "--key", "private", data=theirs) == message


@pytest.mark.parametrize("name", PEERS)
def test_public_keys_are_derived_and_written_alike(sm2, peer):
    private, public = peer.ask("keygen")
    for saved in (peer.give(private), base64.b64encode(private), base64.b64encode(public)):
        assert peer.take(sm2("pubkey", "--key", "-", "--format", peer.key_format,
                             data=saved)) == public


@pytest.mark.parametrize("name, variant", [("bouncy-castle", "default"), ("sm-crypto", "der")])
@pytest.mark.parametrize("keys", ["our keys"], indirect=True)
def test_a_short_der_signature(sm2, peer, keys, variant):
    """About one signature in 256 has an r or s that DER writes in fewer than 32 bytes."""
    def is_short(der):
        return der[3] < 32 or der[5 + der[3]] < 32

    signatures = (sm2("sign", "--key", "private", data=b"abc") for _ in range(10000))
    assert peer.ask("verify", variant, keys[1], b"abc", next(filter(is_short, signatures))) == b"\1"
