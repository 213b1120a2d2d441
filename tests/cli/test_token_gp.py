"""smx token gp, and a host of SCP02 that shares no code with it."""

from pathlib import Path

import pytest
from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes
from harness import IV, KEY, Program, noise

ISSUER = "a000000151000000"
FILE, DOMAIN = "f000000001", "f000000002"
AS_ISSUER = ["t", "--gp-key", KEY]
AS_DOMAIN = ["t", "--domain", DOMAIN, "--gp-key", IV]
EMPTY = [f"issuer {ISSUER} op-ready"]


@pytest.fixture
def token(smx, has_token):
    if not has_token:
        pytest.skip("smx was built without the token")
    token = Program(*smx.command, "token")
    token("init", *AS_ISSUER)
    return token


@pytest.fixture
def gp(token):
    return Program(*token.command, "gp")


def listed(gp):
    return [line.removesuffix(" privileges=authorized")
            for line in gp("list", *AS_ISSUER).decode().splitlines()]


def cbc(key, data, iv=bytes(16)):
    return Cipher(algorithms.SM4(key), modes.CBC(iv)).encryptor().update(data)


def padded(data):
    return data + b"\x80" + bytes(-(len(data) + 1) % 16)


def test_another_host_opens_the_channel_and_a_replay_ends_it(token):
    with token.start("apdu", "t", stdin=-1, stdout=-1) as card:
        def send(command):
            card.stdin.write(command.hex().encode() + b"\n")
            card.stdin.flush()
            return bytes.fromhex(card.stdout.readline().decode())

        assert send(bytes.fromhex("00a4040000")).hex() == f"6f108408{ISSUER}a5049f6501ff9000"
        ours = noise(8)
        hello = send(bytes.fromhex("8050000008") + ours + b"\0")
        assert hello[10:14].hex() == "20020000"
        enc, mac = (cbc(bytes.fromhex(KEY), bytes([1, use]) + bytes(14)) for use in (0x82, 1))
        assert hello[20:] == cbc(enc, ours + hello[12:20])[8:] + b"\x90\x00"
        icv = bytes(16)

        def protect(header, data, encrypted=True):
            nonlocal icv
            header = bytes.fromhex(header)
            tag = cbc(mac, padded(header + bytes([len(data) + 8]) + data), icv)[-16:-8]
            icv = cbc(mac, tag + bytes(8))
            body = (cbc(enc, padded(data)) if encrypted else data) + tag
            return header + bytes([len(body)]) + body

        proof = cbc(enc, hello[12:20] + ours)[:8]
        assert send(protect("84820300", proof, encrypted=False)).hex() == "9000"
        for length in range(1, 17):
            last = protect("84e29000", bytes([0x45, length]) + noise(length))
            assert send(last).hex() == "9000"
        assert send(last).hex() == "6982"
        assert send(protect("84f28002", b"\x4f\0")).hex() == "6982"
        assert send(bytes.fromhex("80ca004500")) == b"\x45\x10" + noise(16) + b"\x90\x00"


def test_a_domain_and_an_application_of_gmt_0017_share_a_token(token, gp):
    Path("key").write_bytes(bytes.fromhex(KEY))
    Path("phrase").write_text("open sesame\n")
    locked = ["--passphrase-file", "phrase"]
    token("init", "u", "--gp-key-file", "key", "--app", "main", "--pin", "123456", "--admin-pin",
          "654321", *locked, "--rounds", 1)
    assert b"main" in token("info", "u", *locked)
    assert gp("list", "u", "--key-set", 3 * KEY, *locked).startswith(EMPTY[0].encode())
    assert "15 bytes" in token.fails(2, "init", "v", "--gp-key", KEY[2:])
    assert "no token" in gp.fails(2, "list", "v", "--gp-key", KEY)


def test_load_list_and_delete(gp):
    gp("load", *AS_ISSUER, "--load-file", FILE, data=noise(100000))
    gp("install", *AS_ISSUER, "--aid", DOMAIN, "--privileges", "mandated-dap,delegated")
    assert listed(gp) == EMPTY + [f"domain {DOMAIN} selectable privileges=mandated-dap,delegated",
                                  f"load-file {FILE} loaded domain={ISSUER}"]
    for aid in (DOMAIN, FILE):
        gp("delete", *AS_ISSUER, "--aid", aid, "--with-instances")
    assert listed(gp) == EMPTY


def test_delegated_management_with_keys_from_files(smx, gp):
    for name in ("token", "dap"):
        smx("sm2", "keygen", "-o", name)
    gp("install", *AS_ISSUER, "--aid", DOMAIN, "--privileges", "dap,delegated")
    gp("key", *AS_ISSUER, "--domain", DOMAIN, "--new-gp-key", IV)
    gp("key", *AS_DOMAIN, "--dap-public-key", "dap")
    gp("key", *AS_ISSUER, "--receipt-key", IV)
    for name in ("dap", "token"):
        gp("key", *AS_ISSUER, "--token-public-key", name)

    load = ["load", *AS_DOMAIN, "--load-file", FILE]
    for token_key, dap_key in (("dap", "dap"), ("token", "token")):
        assert "6985" in gp.fails(2, *load, "--token-key", token_key, "--dap-key", dap_key,
                                  data=b"abc")
    assert len(listed(gp)) == 2
    receipt = cbc(bytes.fromhex(IV), padded(bytes.fromhex(f"0200010005{FILE}05{DOMAIN}")))[-16:]
    assert gp(*load, "--token-key", "token", "--dap-key", "dap", data=b"abc").decode() == (
        f"receipt {receipt.hex()} counter=1 card=\n")
    assert b"counter=2" in gp("delete", *AS_DOMAIN, "--aid", FILE, "--token-key", "token")


def test_an_encrypted_sm2_key_has_a_passphrase_of_its_own(smx, gp):
    Path("phrase").write_text("open sesame\n")
    smx("sm2", "keygen", "-o", "key", "--passphrase-file", "phrase", "--rounds", 1)
    for words in (["key", "--token-public-key"], ["load", "--load-file", FILE, "--token-key"]):
        line = [words[0], *AS_ISSUER, *words[1:], "key"]
        assert "--key-passphrase-file" in gp.fails(2, *line, start_new_session=True)
        gp(*line, "--key-passphrase-file", "phrase", data=b"abc")
    assert len(listed(gp)) == 2


def test_a_new_key_replaces_the_old(gp):
    assert "DEK is wrong" in gp.fails(1, "key", "t", "--key-set", 2 * KEY + IV, "--new-gp-key", IV)
    gp("key", *AS_ISSUER, "--new-gp-key", IV)
    assert "key is wrong" in gp.fails(1, "list", *AS_ISSUER)
    assert "MAC key is wrong" in gp.fails(1, "list", "t", "--key-set", IV + KEY + IV)
    gp("list", "t", "--gp-key", IV, "--key-version", "20")


def test_any_command_goes_through_the_channel(gp):
    script = b"80f08007\n80ca00c100\n80f08007\n80ca\n80e2900004df700101\n"
    assert gp("apdu", *AS_ISSUER, data=script).split() == [
        b"9000", b"c10200019000", b"6985", b"6700", b"9000"]
    assert "ended the channel" in gp.fails(2, "list", *AS_ISSUER)
    assert b"initialized" in gp("list", *AS_ISSUER, "--scp02", "05")


@pytest.mark.parametrize("words, data, message", [
    (["load", "--load-file", FILE], b"", "is empty"),
    (["load", "--load-file", FILE], bytes(262144), "no room"),
    (["load", "--load-file", FILE, "--into", DOMAIN], b"a", "no such domain"),
    (["load", "--load-file", ISSUER], b"a", "AID is taken"),
    (["load", "--load-file", "f0000001"], b"a", "5 to 16 bytes"),
    (["install", "--aid", DOMAIN], b"", "--load-file"),
    (["install", "--aid", DOMAIN, "--load-file", FILE, "--module", FILE], b"", "no code"),
    (["install", "--aid", DOMAIN, "--privileges", "dap,"], b"", "no privilege"),
    (["install", "--aid", DOMAIN, "--privileges", "delegated,authorized"], b"", "either"),
    (["delete", "--aid", FILE], b"", "nothing has that AID"),
    (["list", "--domain", DOMAIN], b"", "not there"),
    (["list", "--key-version", "21"], b"", "no such keys"),
    (["list", "--key-set", 3 * KEY], b"", "either"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_a_refusal_names_its_cause_and_changes_nothing(gp, words, data, message):
    assert message in gp.fails(2, words[0], *AS_ISSUER, *words[1:], data=data)
    assert listed(gp) == EMPTY


def test_a_token_made_without_a_domain_says_so(token, gp):
    token("init", "plain")
    assert "has no security domain" in gp.fails(2, "list", "plain", "--gp-key", KEY)
