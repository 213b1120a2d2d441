"""The bytes that smx sm4 writes, against other implementations, and what it refuses."""

import subprocess
from pathlib import Path

import gcrypt
import pytest
from harness import CHUNK, IV, KEY, MIB, XTS_KEY, flipped, noise, openssl

LENGTHS = [0, 1, 16, 33, CHUNK, 2 * CHUNK + 5]


def agrees(smx, options, message, expected):
    assert smx("sm4", "encrypt", *options, data=message) == expected
    assert smx("sm4", "decrypt", *options, data=expected) == message


@pytest.mark.parametrize("mode", ["ecb", "cbc", "cfb", "ofb", "ctr"])
@pytest.mark.parametrize("length", LENGTHS)
def test_agrees_with_openssl_enc(smx, mode, length):
    message = noise(length)
    ours, theirs = ([], []) if mode == "ecb" else (["--iv", IV], ["-iv", IV])
    expected = openssl("enc", f"-sm4-{mode}", "-K", KEY, *theirs, data=message)
    agrees(smx, ["--mode", mode, "--key", KEY, *ours], message, expected)


@pytest.mark.parametrize("padding, message, filler", [
    ("pkcs7", b"abc", b"\x0d" * 13), ("iso7816", b"abc", b"\x80" + bytes(12)),
    ("iso7816", b"", b"\x80" + bytes(15)), ("zero", b"abc", bytes(13)), ("none", b"a" * 32, b""),
])
def test_paddings(smx, padding, message, filler):
    expected = openssl("enc", "-sm4-cbc", "-nopad", "-K", KEY, "-iv", IV, data=message + filler)
    options = ["--mode", "cbc", "--key", KEY, "--iv", IV, "--padding", padding]
    agrees(smx, options, message, expected)


def test_zero_padding_warns_of_the_zeros_it_will_lose(smx):
    command = ["sm4", "encrypt", "--mode", "ecb", "--padding", "zero", "--key", KEY]
    assert b"ends in a zero byte" in smx.run(*command, data=b"abc\0").stderr
    assert smx.run(*command, data=b"\0abc").stderr == b""


def test_cfb8_agrees_with_libgcrypt(smx):
    message = noise(1000)
    agrees(smx, ["--mode", "cfb8", "--key", KEY, "--iv", IV], message,
           gcrypt.encrypt("cfb8", KEY, bytes.fromhex(IV), message))


@pytest.mark.parametrize("mode, iv_length, tag_length, length", [
    *((mode, 12, 16, length) for mode in ("gcm", "ccm")
      for length in (0, 33, CHUNK - 16, CHUNK - 3, CHUNK, 2 * CHUNK + 5)),
    ("gcm", 1, 4, 33), ("gcm", 60, 13, CHUNK - 3), ("ccm", 7, 6, CHUNK - 3), ("ccm", 13, 4, 33)])
def test_aead_agrees_with_libgcrypt_from_pipes_and_files(smx, mode, iv_length, tag_length, length):
    message, iv, aad = noise(length), noise(iv_length, 1), noise(length % 40, 2)
    expected = gcrypt.encrypt(mode, KEY, iv, message, aad, tag_length)
    options = ["--mode", mode, "--key", KEY, "--iv", iv.hex(), "--aad", aad.hex(),
               "--tag-length", tag_length]
    agrees(smx, options, message, expected)
    Path("file").write_bytes(message)
    smx("sm4", "encrypt", *options, "-i", "file", "-o", "file")
    assert Path("file").read_bytes() == expected
    assert smx("sm4", "decrypt", *options, "-i", "file") == message


@pytest.mark.parametrize("sector, length", [
    (None, 16), (None, 31), (None, 2 * CHUNK + 5), (16, 64), (512, 2 * CHUNK), (512, 512 + 17),
    (520, 520 * 600), (CHUNK + 7, 3 * CHUNK), (CHUNK - 1, 2 * CHUNK + 14)])
def test_xts_ieee_agrees_with_libgcrypt(smx, sector, length):
    message, first, step = noise(length), 2**64 - 2, sector or length
    expected = b"".join(
        gcrypt.encrypt("xts-ieee", XTS_KEY, (first + at // step).to_bytes(16, "little"),
                       message[at:at + step])
        for at in range(0, length, step))
    options = ["--mode", "xts-ieee", "--key", XTS_KEY, "--iv", first.to_bytes(16, "little").hex()]
    agrees(smx, options + (["--sector-size", sector] if sector else []), message, expected)


def test_xts_gb_steps_its_tweak_as_gb_t_17964_does(smx):
    def xor(block, mask):
        return (int.from_bytes(block, "big") ^ mask).to_bytes(16, "big")

    message, expected = noise(128), b""
    for sector in range(2):
        tweak = bytes([sector]) + bytes(15)
        mask = int.from_bytes(gcrypt.encrypt("ecb", XTS_KEY[32:], b"", tweak), "big")
        for at in range(64 * sector, 64 * sector + 64, 16):
            expected += xor(gcrypt.encrypt("ecb", KEY, b"", xor(message[at:at + 16], mask)), mask)
            mask = mask >> 1 ^ (0xe1 << 120 if mask & 1 else 0)
    agrees(smx, ["--mode", "xts-gb", "--key", XTS_KEY, "--iv", "00" * 16, "--sector-size", 64],
           message, expected)


@pytest.mark.parametrize("mode, iv_length", [
    ("gcm", 12), ("ccm", 12), ("cbc", 16), ("cfb", 16), ("cfb8", 16), ("ofb", 16), ("ctr", 16),
    ("xts-gb", 16), ("xts-ieee", 16)])
def test_stored_format_is_a_fresh_iv_and_then_what_that_iv_gives(smx, mode, iv_length):
    options = ["--mode", mode, "--key", XTS_KEY if "xts" in mode else KEY]
    message = noise(50)
    first, second = (smx("sm4", "encrypt", *options, data=message) for _ in range(2))
    iv, rest = first[:iv_length], first[iv_length:]
    assert iv != second[:iv_length]
    assert rest == smx("sm4", "encrypt", *options, "--iv", iv.hex(), data=message)
    assert smx("sm4", "decrypt", *options, data=first) == message


def test_stored_format_defaults_to_gcm_with_a_16_byte_tag(smx):
    iv = noise(12)
    stored = iv + gcrypt.encrypt("gcm", KEY, iv, b"for ever")
    assert smx("sm4", "decrypt", "--key", KEY, data=stored) == b"for ever"


def test_stored_ccm_nonce_shrinks_at_16_mib(smx):
    options, message = ["--mode", "ccm", "--key", KEY], bytes(16 * MIB)
    stored = smx("sm4", "encrypt", *options, data=message)
    assert stored == stored[:11] + b"\0" + gcrypt.encrypt("ccm", KEY, stored[:11], message)
    assert smx("sm4", "decrypt", *options, data=stored) == message
    smx.fails(1, "sm4", "decrypt", *options, data=flipped(stored, 11))
    stored = smx("sm4", "encrypt", *options, data=message[1:])
    assert stored[12:] == gcrypt.encrypt("ccm", KEY, stored[:12], message[1:])


@pytest.mark.parametrize("mode", ["gcm", "ccm"])
@pytest.mark.parametrize("length", [20, 2 * CHUNK])
def test_a_forgery_releases_nothing(smx, folder, mode, length):
    options = ["--mode", mode, "--key", KEY]
    good = smx("sm4", "encrypt", *options, data=noise(length))
    for bad in (flipped(good, 0), flipped(good, 20), flipped(good, -1), good[:-1], good + b"\n",
                good[:27], good[:5], b""):
        Path("bad").write_bytes(bad)
        smx.fails(1, "sm4", "decrypt", *options, data=bad)
        smx.fails(1, "sm4", "decrypt", *options, "-i", "bad")
        smx.fails(1, "sm4", "decrypt", *options, "-i", "bad", "-o", "bad")
        assert Path("bad").read_bytes() == bad and len(list(folder.iterdir())) == 1
    report = smx.fails(1, "sm4", "decrypt", *options, "--aad", "00", data=good)
    assert "tag does not match" in report


@pytest.mark.parametrize("change", ["overwrite", "truncate"])
def test_a_file_that_changes_after_its_tag_was_checked_releases_no_changed_byte(smx, change):
    message = noise(4 * MIB)
    smx("sm4", "encrypt", "--key", KEY, "-o", "file", data=message)
    with smx.start("sm4", "decrypt", "--key", KEY, "-i", "file", stdout=subprocess.PIPE) as process:
        released = process.stdout.read(1)  # the second pass has begun, and waits for the pipe
        with open("file", "r+b") as file:
            file.seek(3 * MIB)
            file.write(b"changed") if change == "overwrite" else file.truncate()
        released += process.stdout.read()
        assert b"changed while it was being read" in process.stderr.read()
    assert process.returncode == 2
    assert len(released) < 3 * MIB and message.startswith(released)


def test_standard_input_is_read_from_where_it_stands(smx):
    message = noise(2 * CHUNK)
    Path("file").write_bytes(b"header" + smx("sm4", "encrypt", "--key", KEY, data=message))
    with open("file", "rb", buffering=0) as file:
        file.seek(6)
        assert smx("sm4", "decrypt", "--key", KEY, stdin=file) == message


@pytest.mark.parametrize("direction, mode", [("decrypt", "gcm"), ("encrypt", "ccm")])
def test_the_copy_of_a_pipe_has_no_name_and_no_plaintext(smx, folder, direction, mode):
    options, message = ["--mode", mode, "--key", KEY], b"secret: " * (MIB // 2)
    data = smx("sm4", "encrypt", *options, data=message) if direction == "decrypt" else message
    with smx.start("sm4", direction, *options, env={"TMPDIR": str(folder)}, stdin=subprocess.PIPE,
                   stdout=subprocess.DEVNULL) as process:
        process.stdin.write(data)
        copy, = (path.read_bytes() for path in Path(f"/proc/{process.pid}/fd").iterdir()
                 if path.readlink().parent == folder)
        assert len(copy) > MIB and b"secret: " not in copy
        assert not list(folder.iterdir())
    assert process.returncode == 0


def test_only_long_pipes_need_a_temporary_folder(smx):
    command, env = ["sm4", "encrypt", "--mode", "ccm", "--key", KEY], {"TMPDIR": "gone"}
    assert len(smx(*command, data=b"abc", env=env)) == 31
    assert "TMPDIR" in smx.fails(2, *command, data=bytes(CHUNK), env=env)


@pytest.mark.parametrize("options, length, message", [
    (["--key", KEY], 2**36 - 31, "gcm takes up to 68719476704 bytes"),
    (["--key", KEY, "--mode", "ccm", "--iv", "00" * 13], 65536, "ccm takes up to 65535 bytes"),
    (["--key", XTS_KEY, "--mode", "xts-gb"], 16 * MIB + 1, "give --sector-size"),
    (["--key", XTS_KEY, "--mode", "xts-gb"], 0, "data unit of 0 bytes"),
    (["--key", XTS_KEY, "--mode", "xts-gb", "--sector-size", 512], 527, "data unit of 15 bytes"),
    (["--key", KEY, "--mode", "ecb", "--padding", "none"], 17, "has 17 bytes"),
])
def test_lengths_that_a_mode_cannot_take(smx, options, length, message):
    with open("sparse", "wb") as file:
        file.truncate(length)
    assert message in smx.fails(2, "sm4", "encrypt", *options, "-i", "sparse", "-o", "out")
    assert not Path("out").exists()
    Path("sparse").unlink()


def test_damaged_cbc_is_a_failed_check(smx):
    options = ["--mode", "cbc", "--key", KEY, "--iv", IV]
    good = smx("sm4", "encrypt", *options, data=b"a" * 20)
    assert "padding is wrong" in smx.fails(1, "sm4", "decrypt", *options, data=flipped(good, 15))
    assert "31 bytes" in smx.fails(1, "sm4", "decrypt", *options, data=good[:-1])
    smx.fails(1, "sm4", "decrypt", *options, data=b"")


@pytest.mark.parametrize("options, message", [
    ("--mode xts", "xts-gb for GB/T 17964, or --mode xts-ieee"),
    ("--mode aes", "takes gcm, ccm, ecb, cbc, cfb, cfb8, ofb, ctr, xts-gb or xts-ieee, not 'aes'"),
    ("--mode ecb --iv 00", "ecb takes no --iv"),
    ("--mode cbc --aad 00", "cbc takes no --aad"),
    ("--mode ctr --padding pkcs7", "ctr takes no --padding"),
    ("--mode ctr --tag-length 16", "ctr takes no --tag-length"),
    ("--sector-size 512", "gcm takes no --sector-size"),
    ("--mode xts-gb --sector-size 4k", "a number from 16 to 16777216, not '4k'"),
    ("--mode xts-gb", "has 16 bytes (32 hex digits), but needs 32 bytes"),
    ("--mode cbc --iv 0011", "--iv has 2 bytes (4 hex digits), but needs 16 bytes"),
    ("--mode ccm --iv 00", "but needs 7 to 13 bytes"),
    ("--iv=", "but needs at least 1 byte"),
    ("--tag-length 128", "from 4 to 16"),
    ("--tag-length 10", "a gcm tag has 4, 8 or 12 to 16 bytes, not 10"),
    ("--mode ccm --tag-length 13", "not 13"),
])
def test_options_that_do_not_fit(smx, options, message):
    assert message in smx.fails(2, "sm4", "encrypt", "--key", KEY, *options.split())
