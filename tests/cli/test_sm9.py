"""smx sm9, against the examples of GM/T 0044.5."""

import hashlib
import hmac
import os
import shutil
import stat
from pathlib import Path

import pytest
from harness import CHUNK, flipped, noise, openssl
from terminal import Terminal

NAME = "爱丽丝@example.com"
MESSAGE = noise(CHUNK + 9)
SIGN = ["sm9", "sign", "--key", "sign.user"]
VERIFY = ["sm9", "verify", "--key", "sign.public", "--signature", "sig"]
ENCRYPT = ["sm9", "encrypt", "--key", "encrypt.public", "--id", NAME]
DECRYPT = ["sm9", "decrypt", "--key", "encrypt.user", "--id", NAME]
sig = Path("sig")


@pytest.fixture(scope="module")
def centre(smx, tmp_path_factory):
    keys = tmp_path_factory.mktemp("centre")
    for use in ("sign", "encrypt"):
        master = keys / f"{use}.master"
        smx("sm9", "setup", "--for", use, "-o", master, umask=0)
        smx("sm9", "pubkey", "--key", master, "-o", keys / f"{use}.public")
        smx("sm9", "extract", "--key", master, "--id", NAME, "-o", keys / f"{use}.user", umask=0)
    (keys / "pass").write_text("口令 word\n", encoding="utf-8")
    return keys


@pytest.fixture(autouse=True)
def keys(folder, centre):
    shutil.copytree(centre, folder, dirs_exist_ok=True)


def published(source_dir, name):
    blocks = (source_dir / "vectors" / f"{name}.txt").read_text().split("\n\n")
    records = [dict(line.split(" = ") for line in block.splitlines() if " = " in line)
               for block in blocks if block.startswith("# GM/T 0044.5")]
    assert records
    return records


def test_the_published_signature(smx, source_dir):
    example = published(source_dir, "sm9_sign")[0]
    message = bytes.fromhex(example["msg"])
    Path("ks").write_text(example["ks"])
    assert "give --for" in smx.fails(2, "sm9", "pubkey", "--key", "ks")
    smx("sm9", "pubkey", "--key", "ks", "--for", "sign", "--format", "hex", "-o", "sign.public")
    assert Path("sign.public").read_text() == f"04{example['mpk']}\n"
    smx("sm9", "extract", "--key", "ks", "--for", "sign", "--id", "Alice", "--format", "hex",
        "-o", "ds")
    assert Path("ds").read_text() == f"04{example['ds']}\n"
    sig.write_text(example["h"] + "04" + example["s"])
    assert smx(*VERIFY, "--id", "Alice", data=message) == b"signature OK\n"

    assert "give --public-key" in smx.fails(2, "sm9", "sign", "--key", "ds")
    smx("sm9", "sign", "--key", "ds", "--public-key", "sign.public", "-o", sig, data=message)
    smx(*VERIFY, "--id-hex", example["uid"], data=message)


def test_the_published_ciphertexts(smx, source_dir):
    for example in published(source_dir, "sm9_encrypt"):
        Path("de").write_text(example["de"])
        mode = ["stream", "ecb", "cbc"][int(example["form"])]
        assert smx("sm9", "decrypt", "--key", "de", "--id", "Bob", "--mode", mode,
                   data=example["c1c3c2"].encode()).hex() == example["msg"]


def test_the_tag_of_gmssl_is_read_only_when_named(smx, source_dir):
    example = published(source_dir, "sm9_encrypt")[0]
    Path("de").write_text(example["de"])
    standard = bytes.fromhex(example["c1c3c2"])
    c1, c2 = standard[:64], standard[96:]
    k2 = bytes.fromhex(example["key"])[-32:]
    theirs = c1 + hmac.digest(k2, c2, lambda data=b"": hashlib.new("sm3", data)) + c2
    decrypt = ["sm9", "decrypt", "--key", "de", "--id", "Bob"]
    assert smx(*decrypt, "--gmssl-tag", data=theirs).hex() == example["msg"]
    assert "give --gmssl-tag" in smx.fails(1, *decrypt, data=theirs)
    assert "leave out --gmssl-tag" in smx.fails(1, *decrypt, "--gmssl-tag", data=standard)


@pytest.mark.parametrize("options, length", [
    ([], 104), (["--format", "raw"], 97), (["--encoding", "base64"], 141)])
def test_signatures(smx, options, length):
    smx(*SIGN, *options, "-o", sig, data=MESSAGE)
    assert len(sig.read_bytes()) == length
    smx(*VERIFY, "--id-hex", NAME.encode().hex(), data=MESSAGE)


def test_signatures_that_do_not_match(smx):
    smx(*SIGN, "-o", sig, data=MESSAGE)
    smx.fails(1, *VERIFY, "--id", NAME, data=flipped(MESSAGE, CHUNK))
    smx.fails(1, *VERIFY, "--id", "bob", data=MESSAGE)
    smx.fails(1, *VERIFY, "--id", NAME, "--hid", 2, data=MESSAGE)
    sig.write_bytes(sig.read_bytes()[:-1])
    assert "sig: " in smx.fails(1, *VERIFY, "--id", NAME, data=MESSAGE)


@pytest.mark.parametrize("both, sender", [
    ("", ""), ("--mode ecb", "--layout c1c3c2"), ("--mode cbc --iv-in-c2", "--encoding base64"),
    ("--mode cfb", "--layout c1c3c2-bare --encoding hex"), ("--mode ofb --gmssl-tag", "")])
def test_encryption_in_place(smx, both, sender):
    file = Path("file")
    file.write_bytes(MESSAGE)
    smx(*ENCRYPT, *both.split(), *sender.split(), "-i", file, "-o", file)
    assert MESSAGE[:16] not in file.read_bytes()
    smx(*DECRYPT, *both.split(), "-i", file, "-o", file)
    assert file.read_bytes() == MESSAGE


def test_failed_decryption_writes_nothing(smx):
    ciphertext = smx(*ENCRYPT, data=MESSAGE)
    smx.fails(1, *DECRYPT, "-o", "out", data=flipped(ciphertext, -1))
    assert "another identity" in smx.fails(1, *DECRYPT[:-1], "bob", data=ciphertext)
    assert "give --mode cbc" in smx.fails(1, *DECRYPT, data=smx(*ENCRYPT, "--mode", "cbc"))
    assert not Path("out").exists()


def test_another_hid(smx):
    smx("sm9", "extract", "--key", "encrypt.master", "--id", NAME, "--hid", 2, "--force",
        "-o", "encrypt.user")
    assert smx(*DECRYPT, data=smx(*ENCRYPT, "--hid", 2, data=b"abc")) == b"abc"
    smx.fails(1, *DECRYPT, data=smx(*ENCRYPT, data=b"abc"))


@pytest.mark.parametrize("form", ["pem", "der", "gmt0080", "hex"])
@pytest.mark.parametrize("name", ["sign.master", "sign.user", "encrypt.user"])
def test_private_keys_are_private_and_never_replaced_unasked(smx, name, form):
    smx("sm9", "convert", "key", "-i", name, "--format", form, "-o", "key", umask=0)
    assert {stat.S_IMODE(os.stat(path).st_mode) for path in (name, "key")} == {0o600}
    assert "--force" in smx.fails(2, "sm9", "setup", "--for", "sign", "-o", "key")
    assert "holds a private key" in smx.fails(2, *ENCRYPT, "-o", "key", data=b"abc")
    use = name.split(".")[0]
    assert smx("sm9", "convert", "key", "-i", "key", "--for", use,
               "--public-key", f"{use}.public") == Path(name).read_bytes()


def test_encrypted_keys(smx, libcrypto):
    smx("sm9", "setup", "--for", "sign", "--passphrase-file", "pass", "--rounds", 9, "-o", "master")
    assert Path("master").read_text().startswith("-----BEGIN ENCRYPTED SM9 SIGN MASTER KEY-----")
    assert b"PBKDF2" in openssl("asn1parse", "-in", "master")
    extract = ["sm9", "extract", "--key", "master", "--id", NAME]
    assert "passphrase is needed" in smx.fails(2, *extract)
    smx.fails(1, *extract, "--passphrase-file", "-", data=b"guess")
    smx(*extract, "--passphrase-file", "pass", "--new-passphrase-file", "-", "--prf", "sm3",
        "--rounds", 9, "-o", "user", data=b"other")
    terminal = Terminal(smx, "sm9", "pubkey", "--key", "user")
    terminal.answer("Passphrase for user: ", "other\n")
    assert terminal.finish() == smx("sm9", "pubkey", "--key", "master", "--passphrase-file", "pass")


@pytest.mark.parametrize("words, message", [
    ("setup", "--for USE is needed"),
    ("setup --for exchange", "takes sign or encrypt"),
    ("setup --for sign --format hex --encrypt", "cannot be encrypted"),
    ("extract --key sign.master", "--id TEXT is needed"),
    ("extract --key sign.master --id=", "--id is empty"),
    (b"extract --key sign.master --id \xd5\xc5\xc8\xfd", "not UTF-8"),
    (f"extract --key sign.master --id {'a' * 8192}", "8191"),
    ("extract --key sign.master --id a --hid 256", "from 0 to 255"),
    ("extract --key sign.master --id a --passphrase-file pass", "give --new-passphrase-file"),
    ("extract --key sign.user --id a", "sign.user holds no SM9 master key"),
    ("sign --key sign.master", "holds no SM9 user key for signing"),
    ("sign --key sign.user --public-key encrypt.public", "no SM9 master public key for signing"),
    ("decrypt --key encrypt.public --id a", "holds no SM9 user key for encryption"),
    ("encrypt --key sign.public --id a", "holds no SM9 master public key for encryption"),
    ("encrypt --key encrypt.public --id a", "cannot encrypt an empty message"),
    ("encrypt --key encrypt.public --id a --iv-in-c2", "stream has no IV"),
], ids=lambda value: str(value)[:40])
def test_wrong_usage(smx, words, message):
    assert message in smx.fails(2, "sm9", *words.split())
