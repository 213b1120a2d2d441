"""smx token usim, the card's MILENAGE against libosmocore's, and the example applet."""

import hashlib
import hmac
import re
import shutil
from pathlib import Path

import pytest
from harness import Program, flipped, noise

K, OPC = "465b5ce8b199b49faa5f0a2ee238a6bc", "cd63cb71954a9f4e48a5994e37a02baf"
USIM, ISIM = "a0000000871002ffffffff89", "a0000000871004ffffffff89"
IMPI, NAF_ID = b"user@ims.example", b"naf.example\1\0\0\0\2"
DEVICE = ("--device-key", "customary")
PINS = ("--pin", "1234", "--adm", "87654321")
KEYS = ("--ki", K, "--opc", OPC)
ADM = ("--adm", "87654321")
GRANT = ("--applet", "f00000000101", "--naf", "naf.example")


@pytest.fixture
def usim(smx):
    smx("token", "init", "sim")
    return Program(*smx.command, "token", "usim")


def lv(value):
    return bytes([len(value)]) + value


def apdu(header, data):
    return header + lv(data).hex()


def talk(smx, aid, *commands, pin=b"1234"):
    """The replies to the commands, after a SELECT and a VERIFY that must both pass."""
    start = [apdu("00a4040c", bytes.fromhex(aid)), apdu("00200001", pin.ljust(8, b"\xff"))]
    lines = "\n".join([*start, *commands]).encode()
    replies = smx("token", "apdu", "sim", data=lines).decode().lower().split()
    assert replies[:2] == ["9000", "9000"]
    return replies[2:]


def osmo(*words):
    text = Program("osmo-auc-gen", "-3", "-a", "milenage")(*words).decode()
    return dict(re.findall(r"^([\w.]+):\t(\S+)$", text, re.M))


@pytest.mark.skipif(not shutil.which("osmo-auc-gen"), reason="libosmocore-utils is not installed")
@pytest.mark.parametrize("seed", range(8))
def test_the_card_agrees_with_osmo_auc_gen(smx, usim, seed):
    k, op, rand, amf, sqn = (noise(n, 5 * seed + i) for i, n in enumerate((16, 16, 16, 2, 6)))
    sqn, is_op, is_isim = int.from_bytes(sqn, "big"), seed & 1, seed & 2
    aid = usim("create", "sim", *DEVICE, *PINS, "--ki", k.hex(), "--op" if is_op else "--opc",
               op.hex(), *(["--impi", IMPI] if is_isim else [])).decode().strip()
    subscriber = ("-k", k.hex(), "-O" if is_op else "-o", op.hex(), "-r", rand.hex())
    vector = osmo(*subscriber, "-f", amf.hex(), "-s", sqn)
    autn, ck, ik, res = (bytes.fromhex(vector[name]) for name in ("AUTN", "CK", "IK", "RES"))
    masked = autn[:8] + bytes(a ^ b for a, b in zip(autn[8:], hashlib.sha1(ik).digest()))

    bootstrap = apdu("00880084", b"\xdd" + lv(rand) + lv(masked))
    ordinary, first, again, derived = talk(
        smx, aid, apdu("00880084", b"\xdd" + lv(rand) + lv(autn)), bootstrap, bootstrap,
        apdu("00880084", b"\xde" + lv(NAF_ID) + (b"" if is_isim else lv(IMPI))))
    assert (aid, ordinary) == (ISIM if is_isim else USIM, "9862")
    assert first == f"db08{flipped(res, 7).hex()}9000"
    assert again[:4] == "dc0e" and osmo(*subscriber, "-A", again[4:-4])["SQN.MS"] == str(sqn)
    fields = b"".join(x + len(x).to_bytes(2, "big") for x in (b"gba-me", rand, IMPI, NAF_ID))
    assert derived == f"db20{hmac.digest(ck + ik, bytes([1]) + fields, 'sha256').hex()}9000"


def test_grants_are_added_once_listed_and_revoked(smx, usim):
    usim("create", "sim", *DEVICE, *KEYS, *PINS)
    assert usim("grants", "sim", *ADM) == b""
    odd = ("--applet", "f0000000ff", "--naf", "a b\n\x1b\\" + "x" * 200, "--protocol", "0102030405")
    for grant in (GRANT, odd, GRANT):
        usim("allow", "sim", *ADM, *grant)
    second = "f0000000ff a\\x20b\\x0a\\x1b\\x5c" + "x" * 200 + " 0102030405\n"
    assert usim("grants", "sim", *ADM).decode() == "f00000000101 naf.example 0100000002\n" + second
    record = talk(smx, USIM, apdu("0020000a", b"87654321"), "00a4000c026f0a", "00b2010400")[2]
    assert record == ("801806f0000000010110" + NAF_ID.hex()).ljust(510, "f") + "9000"

    usim("revoke", "sim", *ADM, *GRANT)
    assert usim("grants", "sim", *ADM).decode() == second
    assert "no such grant" in usim.fails(2, "revoke", "sim", *ADM, *GRANT)
    assert "needs 1 to 238" in usim.fails(2, "allow", "sim", *ADM, *GRANT[:3], "x" * 239)
    usim("allow", "sim", *ADM, *GRANT[:3], "x" * 238)

    others = [apdu(f"00dc{n:02x}04", b"\x80\x08\x05other\x01n") for n in range(3, 65)]
    talk(smx, USIM, apdu("0020000a", b"87654321"), "00a4000c026f0a", *others)
    assert "all 64 grants are taken" in usim.fails(2, "allow", "sim", *ADM, *GRANT)


def test_several_applications_are_told_apart_and_deleted(usim):
    assert "has no USIM or ISIM" in usim.fails(2, "grants", "sim", *ADM)
    usim("create", "sim", *DEVICE, *KEYS, *PINS)
    assert "already" in usim.fails(2, "create", "sim", *DEVICE, *KEYS, *PINS)
    usim("create", "sim", *DEVICE, *KEYS, *PINS, "--impi", "u" * 252)
    for command in (("allow", "sim", *ADM, *GRANT), ("delete", "sim", *DEVICE)):
        assert f"{USIM} and {ISIM}" in usim.fails(2, *command)
    usim("allow", "sim", "--aid", ISIM, *ADM, *GRANT)
    assert usim("grants", "sim", "--aid", USIM, *ADM) == b""
    assert "wrong" in usim.fails(1, "delete", "sim", "--aid", USIM, "--device-key", K)
    usim("delete", "sim", "--aid", USIM, *DEVICE)
    assert b"naf.example" in usim("grants", "sim", *ADM)


def test_the_administrator_sets_the_pin_and_secrets_come_from_files(smx, usim):
    for name, text in {"k": K, "opc": OPC, "pin": "1234", "adm": "87654321"}.items():
        Path(name).write_text(f"\ufeff{text}\r\n")
    usim("create", "sim", *DEVICE, "--ki-file", "k", "--opc-file", "opc", "--pin-file", "pin",
         "--adm-file", "adm", "--max-jump", 1000)
    assert "9 tries are left" in usim.fails(1, "pin", "sim", "--adm", "wrong", "--pin", "4321")
    usim("pin", "sim", *ADM, "--pin", "43218765")
    far_ahead = ("0088008423dd1023553cbe9637a89d218ae64dae47bf35"
                 "1055f328b43577b9b98c7f3f0d723fb244")
    assert talk(smx, USIM, far_ahead, pin=b"43218765")[0].startswith("dc0e")


@pytest.mark.parametrize("words, message", [
    ((*KEYS, "--pin", "123", *ADM), "needs 4 to 8"),
    ((*KEYS, "--pin", "12ab", *ADM), "digits"),
    ((*KEYS, "--pin", "1234", "--adm", "123456789"), "needs 4 to 8"),
    ((*KEYS, *PINS, "--op", OPC), "not both"),
    (("--ki", K[2:], "--opc", OPC, *PINS), "--ki"),
    ((*KEYS, *PINS, "--aid", ISIM), "starts with a0000000871002"),
    ((*KEYS, *PINS, "--impi", ""), "needs 1 to 252"),
])
def test_a_refused_profile_leaves_no_application(usim, words, message):
    assert message in usim.fails(2, "create", "sim", *DEVICE, *words)
    assert "has no USIM" in usim.fails(2, "grants", "sim", *ADM)


def test_the_example_applet_enrols_with_the_example_naf(build_dir):
    card, naf = (Program(build_dir / "examples/gba" / name) for name in ("card", "naf"))
    request = card("hello")
    public_key = request.split()[1][:128]
    assert naf("hello", data=request) == b"enrolled " + public_key + b"\n"
    assert b"tag" in naf.run("hullo", data=request, status=1).stderr

    sent = bytes.fromhex(request.decode())
    for index in (0, 16, 80, len(sent) - 1):  # RAND, the key, the signature and the MAC
        assert naf("hello", data=flipped(sent, index).hex().encode(), status=1) == b""
    for broken in (b"", request[:-3], request + b"00", request * 9, b"no hex"):
        assert naf("hello", data=broken, status=2) == b""
