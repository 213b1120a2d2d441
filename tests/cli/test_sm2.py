"""smx sm2, in both directions against the openssl command."""

import base64
import os
import shutil
import stat
import subprocess
from pathlib import Path

import pytest
from harness import CHUNK, MIB, Program, flipped, noise, openssl
from terminal import Terminal

DEFAULT_ID = "1234567812345678"
LAYOUTS = ["der", "c1c3c2", "c1c2c3", "c1c3c2-bare", "c1c2c3-bare"]
MESSAGE = noise(CHUNK + 9)
SIGN = ["sm2", "sign", "--key", "key.pem"]
VERIFY = ["sm2", "verify", "--key", "public.pem", "--signature", "sig"]
ENCRYPT = ["sm2", "encrypt", "--key", "public.pem"]
DECRYPT = ["sm2", "decrypt", "--key", "key.pem"]
PUBKEY = ["sm2", "pubkey", "--key"]
sig = Path("sig")


@pytest.fixture(scope="module")
def openssl_keys(tmp_path_factory):
    keys = tmp_path_factory.mktemp("keys")
    openssl("genpkey", "-algorithm", "SM2", "-out", keys / "key.pem")
    openssl("pkey", "-in", keys / "key.pem", "-pubout", "-out", keys / "public.pem")
    (keys / "message").write_bytes(MESSAGE)
    (keys / "pass").write_text("口令 word\n", encoding="utf-8")
    return keys


@pytest.fixture(autouse=True)
def public(folder, openssl_keys):
    shutil.copytree(openssl_keys, folder, dirs_exist_ok=True)
    return Path("public.pem").read_bytes()


def mode_of(path):
    return stat.S_IMODE(os.stat(path).st_mode)


def openssl_id(identity):
    return ["-rawin", "-digest", "sm3"] + (["-pkeyopt", f"distid:{identity}"] if identity else [])


def openssl_sign(*options, message="message"):
    openssl("pkeyutl", "-sign", "-inkey", "key.pem", "-in", message, "-out", sig, *options)


def openssl_verify(*options, message="message"):
    openssl("pkeyutl", "-verify", "-pubin", "-inkey", "public.pem", "-in", message,
            "-sigfile", sig, *options)


@pytest.mark.parametrize("form", ["pem", "der", "sec1-pem", "sec1-der"])
def test_openssl_reads_new_keys(smx, form):
    smx("sm2", "keygen", "--format", form, "-o", "new", umask=0)
    assert mode_of("new") == 0o600
    inform = form[-3:]
    assert b"valid" in openssl("pkey", "-in", "new", "-inform", inform, "-check", "-noout")
    assert smx(*PUBKEY, "new", "--format", inform) == openssl(
        "pkey", "-in", "new", "-inform", inform, "-pubout", "-outform", inform)


@pytest.mark.parametrize("command", [
    "pkey -outform DER", "ec", "ec -outform DER", "ec -no_public", "pkey -text", "pkey -pubout",
    "ec -pubout -conv_form compressed", "pkcs8 -topk8 -nocrypt -outform DER"])
def test_reads_the_keys_of_openssl(smx, public, command):
    assert smx(*PUBKEY, "-", data=openssl(*command.split(), "-in", "key.pem")) == public


def test_reads_the_key_of_a_certificate(smx, public):
    certificate = openssl("req", "-x509", "-key", "key.pem", "-sm3", "-subj", "/CN=example.com")
    assert smx(*PUBKEY, "-", data=certificate) == public


def test_keys_in_hex(smx, public):
    number = smx("sm2", "convert", "key", "-i", "key.pem", "--format", "hex")
    text = openssl("pkey", "-in", "key.pem", "-text", "-noout").decode()
    theirs = "".join(text.split("priv:")[1].split("pub:")[0].replace(":", "").split())
    assert len(number) == 65 and int(number, 16) == int(theirs, 16)
    assert smx(*PUBKEY, "-", data=number) == public
    point = smx(*PUBKEY, "key.pem", "--format", "hex")
    assert bytes.fromhex(point.decode()) == smx(*PUBKEY, "key.pem", "--format", "der")[-65:]
    assert "smx sm2 pubkey" in smx.fails(2, "sm2", "encrypt", "--key", "-", data=number)


@pytest.mark.parametrize("scheme", [
    "aes-256-cbc hmacWithSHA256", "aes-128-cbc hmacWithSHA1", "aes-192-cbc hmacWithSHA224",
    "des3 hmacWithSHA384", "sm4-cbc hmacWithSHA512"])
def test_reads_the_encrypted_keys_of_openssl(smx, libcrypto, public, scheme):
    cipher, prf = scheme.split()
    openssl("pkcs8", "-topk8", "-in", "key.pem", "-v2", cipher, "-v2prf", prf,
            "-passout", "file:pass", "-out", "locked")
    assert smx(*PUBKEY, "locked", "--passphrase-file", "pass") == public


def test_openssl_reads_encrypted_keys(smx, libcrypto):
    smx("sm2", "keygen", "--passphrase-file", "pass", "--rounds", 1000, "-o", "locked")
    structure = openssl("asn1parse", "-in", "locked")
    assert b"hmacWithSHA256" in structure and b"sm4-cbc" in structure and b":03E8" in structure
    assert openssl("pkey", "-in", "locked", "-passin", "file:pass", "-pubout") == smx(
        *PUBKEY, "locked", "--passphrase-file", "pass")


def test_a_build_without_libcrypto_says_what_it_lacks(build_dir, locked, public):
    smx = Program(build_dir / "tests/cli/smx_without_libcrypto")
    assert smx(*PUBKEY, "locked", "--passphrase-file", "pass") == public
    openssl("pkcs8", "-topk8", "-in", "key.pem", "-passout", "file:pass", "-out", "locked")
    assert "without libcrypto" in smx.fails(2, *PUBKEY, "locked", "--passphrase-file", "pass")
    assert "--prf sm3" in smx.fails(2, "sm2", "keygen", "--passphrase-file", "pass")


@pytest.fixture
def locked(smx):
    smx("sm2", "convert", "key", "-i", "key.pem", "--new-passphrase-file", "pass", "--prf", "sm3",
        "--rounds", 10, "-o", "locked")
    assert b"BEGIN ENCRYPTED PRIVATE KEY" in Path("locked").read_bytes()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("ending", ["", "\r\n", "\nsecond line\n"])
def test_passphrase_files(smx, locked, public, encoding, ending):
    contents = f"口令 word{ending}".encode(encoding)
    assert smx(*PUBKEY, "locked", "--passphrase-file", "-", data=contents) == public


def test_a_wrong_or_missing_passphrase(smx, locked):
    for wrong, message in [(b"word", "passphrase is wrong"), (b"\n", "is empty"),
                           ("口令 word ".encode(), "white space"),
                           ("口令 word".encode("gbk"), "not UTF-8")]:
        assert message in smx.fails(1, *PUBKEY, "locked", "--passphrase-file", "-", data=wrong)
    assert "give --passphrase-file" in smx.fails(2, *PUBKEY, "locked")


def test_changing_a_passphrase_at_the_terminal(smx, locked, public):
    terminal = Terminal(smx, "sm2", "convert", "key", "-i", "locked", "-o", "locked", "--force",
                        "--encrypt", "--prf", "sm3", "--rounds", 10)
    terminal.answer("Passphrase for locked: ", "口令 word\n")
    terminal.answer("New passphrase: ", "another\n")
    terminal.answer("Once more: ", "another\n")
    terminal.finish()
    assert smx(*PUBKEY, "locked", "--passphrase-file", "-", data=b"another") == public


def test_envelopes(smx, public):
    smx("sm2", "keygen", "-o", "recipient")
    convert = ["sm2", "convert", "key"]
    envelope = smx(*convert, "-i", "key.pem", "--wrap-for", "recipient")
    assert b"sm4-ecb" in openssl("asn1parse", "-inform", "DER", data=envelope)
    opened = smx(*convert, "--unwrap-with", "recipient", data=envelope)
    assert openssl("pkey", "-pubout", data=opened) == public
    assert "--unwrap-with" in smx.fails(2, *convert, data=envelope)
    smx.fails(1, *convert, "--unwrap-with", "key.pem", data=envelope)


def test_private_keys_are_replaced_only_when_asked(smx, locked):
    smx("sm2", "convert", "key", "-i", "key.pem", "--format", "hex", "-o", "hex")
    for name in ("key.pem", "locked", "hex"):
        before = Path(name).read_bytes()
        assert "--force" in smx.fails(2, "sm2", "keygen", "-o", name)
        assert "--force" in smx.fails(2, *PUBKEY, "public.pem", "-o", name)
        assert Path(name).read_bytes() == before
    assert "will not replace" in smx.fails(2, *PUBKEY, "key.pem", "-o", "key.pem", "--force")
    assert "will not replace" in smx.fails(
        2, "sm2", "keygen", "--prf", "sm3", "--rounds", 1, "--passphrase-file", "pass",
        "-o", "pass", "--force")
    smx("sm2", "keygen", "-o", "message", "--force")
    assert mode_of("message") == 0o600 and b"PRIVATE KEY" in Path("message").read_bytes()


@pytest.mark.parametrize("system", [[], ["no-proc", "no-links"]])
def test_a_file_that_appears_during_keygen_is_kept(smx, faults, system):
    assert "File exists" in smx.fails(2, "sm2", "keygen", "-o", "data",
                                      env=faults("meddle", *system))
    assert Path("data").read_bytes() == b"!"
    smx("sm2", "keygen", "-o", "new", env=faults(*system))
    assert Path("new").exists() and not list(Path().glob(".smx-*"))


def test_a_redirected_private_key_is_private_too(smx):
    with open("new", "wb") as file:
        os.chmod("new", 0o644)
        smx("sm2", "keygen", stdout=file)
    assert mode_of("new") == 0o600


@pytest.mark.parametrize("options, identity", [
    ([], DEFAULT_ID), (["--id", ""], ""), (["--id", "张三@example.com"], "张三@example.com"),
    (["--id-hex", "41:42"], "AB")])
def test_signatures_with_openssl(smx, options, identity):
    smx(*SIGN, *options, "-o", sig, data=MESSAGE)
    openssl_verify(*openssl_id(identity))
    openssl_sign(*openssl_id(identity))
    assert smx(*VERIFY, *options, "-i", "message") == b"signature OK\n"
    assert "not the signer's" in smx.fails(1, *VERIFY, *options, data=flipped(MESSAGE, -1))


def test_digests_with_openssl(smx):
    digest = openssl("dgst", "-sm3", "-binary", "message")
    Path("e").write_bytes(digest)
    line = smx("sm3", "message")
    for form in (digest, digest.hex().encode(), base64.b64encode(digest), line,
                 f"\r\n{line.decode()} \r\n".encode("utf-16")):
        smx(*SIGN, "--digest", "-o", sig, data=form)
        openssl_verify(message="e")
    openssl_sign(message="e")
    smx(*VERIFY, "--digest", data=digest)
    assert "has 31 bytes" in smx.fails(2, *SIGN, "--digest", data=digest[1:])
    assert "needs 32" in smx.fails(2, *SIGN, "--digest", data=smx("sm3", "message", "e"))


@pytest.mark.parametrize("signed, asked, hint", [
    ("empty", [], "under the empty ID"),
    ("default", ["--id", ""], "under the default ID"),
    ("default", ["--id", "other"], "under the default ID"),
    ("no Z", [], "without Z"),
])
def test_a_failure_names_the_convention_that_would_pass(smx, signed, asked, hint):
    if signed == "no Z":
        openssl("dgst", "-sm3", "-binary", "-out", "e", "message")
        openssl_sign(message="e")
    else:
        openssl_sign(*openssl_id(DEFAULT_ID if signed == "default" else ""))
    assert hint in smx.fails(1, *VERIFY, *asked, "-i", "message")
    assert hint in smx.fails(1, *VERIFY, *asked, data=MESSAGE)


def test_a_failure_tells_a_digest_from_a_message(smx):
    value = noise(32)
    smx(*SIGN, "--digest", "-o", sig, data=value)
    assert "give --digest" in smx.fails(1, *VERIFY, data=value)
    smx(*SIGN, "-o", sig, data=value)
    assert "under the default ID" in smx.fails(1, *VERIFY, "--digest", data=value)


@pytest.mark.parametrize("form", ["der", "raw"])
@pytest.mark.parametrize("encoding, decode", [
    ("binary", bytes), ("hex", lambda text: bytes.fromhex(text.decode())),
    ("base64", base64.b64decode)])
def test_signature_forms(smx, form, encoding, decode):
    options = ["--format", form, "--encoding", encoding]
    sig.write_bytes(smx(*SIGN, *options, "-i", "message"))
    smx(*VERIFY, "-i", "message")
    der = smx("sm2", "convert", "signature", "-i", sig)
    numbers = openssl("asn1parse", "-inform", "DER", data=der).decode().splitlines()[1:]
    raw = b"".join(int(line.split(":")[-1], 16).to_bytes(32, "big") for line in numbers)
    assert decode(sig.read_bytes()) == (der if form == "der" else raw)
    assert smx("sm2", "convert", "signature", *options, data=der) == sig.read_bytes()


def test_a_malformed_signature_is_a_failed_check(smx):
    good = smx(*SIGN, "-i", "message")
    for bad in (b"", good[:-1], good + b"\0", bytes(64), b"prose"):
        sig.write_bytes(bad)
        smx.fails(1, *VERIFY, "-i", "message")


def test_a_signature_never_replaces_its_message(smx):
    smx.fails(2, *SIGN, "-i", "message", "-o", "message")
    assert Path("message").read_bytes() == MESSAGE


@pytest.mark.parametrize("length", [1, 32, 4096, 65536])
def test_ciphertexts_with_openssl(smx, length):
    message = noise(length)
    Path("plain").write_bytes(message)
    smx(*ENCRYPT, "-i", "plain", "-o", "ours")
    assert openssl("pkeyutl", "-decrypt", "-inkey", "key.pem", "-in", "ours") == message
    theirs = openssl("pkeyutl", "-encrypt", "-pubin", "-inkey", "public.pem", "-in", "plain")
    assert smx(*DECRYPT, data=theirs) == message


@pytest.mark.parametrize("layout, encoding",
                         zip(LAYOUTS, ["base64", "binary", "hex", "hex", "binary"]))
def test_layouts_are_found_and_converted(smx, layout, encoding):
    form = ["--layout", layout, "--encoding", encoding]
    ciphertext = smx(*ENCRYPT, *form, data=b"abc")
    assert smx(*DECRYPT, data=ciphertext) == b"abc"
    for other in LAYOUTS:
        smx(*DECRYPT, "--layout", other, data=ciphertext, status=int(other != layout))
    der = smx("sm2", "convert", "ciphertext", "--from", layout, data=ciphertext)
    assert openssl("pkeyutl", "-decrypt", "-inkey", "key.pem", data=der) == b"abc"
    assert smx("sm2", "convert", "ciphertext", *form, data=der) == ciphertext


def test_a_long_message_from_a_pipe(smx):
    message = noise(MIB)
    assert smx(*DECRYPT, data=smx(*ENCRYPT, "--encoding", "hex", data=message)) == message


def test_a_bad_ciphertext_releases_nothing(smx):
    good = smx(*ENCRYPT, data=b"a message")
    for bad in (flipped(good, -1), flipped(good, 10), good[:-1], b"", b"not a ciphertext!"):
        smx.fails(1, *DECRYPT, "-o", "out", data=bad)
        assert not Path("out").exists()
    assert "--allow-trailing" in smx.fails(1, *DECRYPT, data=good + b"\0")
    assert smx(*DECRYPT, "--allow-trailing", data=good + b"\0") == b"a message"
    raw = smx(*ENCRYPT, "--layout", "c1c3c2", data=b"abc")
    assert "--from" in smx.fails(2, "sm2", "convert", "ciphertext", data=raw)


@pytest.mark.parametrize("words, message", [
    ("sign", "--key FILE is needed"),
    ("verify --key public.pem", "--signature FILE is needed"),
    ("sign --key key.pem --id x --digest", "not both"),
    ("sign --key key.pem --id " + "x" * 8192, "longer than 8191 bytes"),
    ("sign --key public.pem", "public.pem: the input holds no private key"),
    ("sign --key message", "message: "),
    ("convert key -i public.pem", "'smx sm2 pubkey' converts public keys"),
    ("convert key -i key.pem --passphrase-file pass", "give --new-passphrase-file"),
    ("encrypt --key public.pem", "cannot encrypt an empty message"),
    ("encrypt --key public.pem --layout c2", "takes der, c1c3c2"),
    ("pubkey --key key.pem --format sec1-pem", "takes pem, der or hex"),
    ("keygen --prf sm3", "go with --encrypt"),
    ("keygen --prf sm3 --format hex --encrypt", "cannot be encrypted"),
    ("keygen --prf sm3 --passphrase-file -", "passphrase is empty"),
    ("keygen --encrypt --rounds 10000001", "from 1 to 10000000"),
], ids=lambda value: value[:40])
def test_wrong_usage(smx, words, message):
    assert message in smx.fails(2, "sm2", *words.split(), stdin=subprocess.DEVNULL)


def test_a_key_of_another_curve_and_a_message_past_the_limit(smx):
    key = openssl("genpkey", "-algorithm", "EC", "-pkeyopt", "ec_paramgen_curve:P-256")
    assert "another algorithm or curve" in smx.fails(2, *PUBKEY, "-", data=key)
    os.truncate("message", 64 * MIB + 1)
    assert "up to 67108864 bytes" in smx.fails(2, *ENCRYPT, "-i", "message")
