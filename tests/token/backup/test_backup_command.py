"""smx token backup, restore and backup-key, with the format read independently."""

import hashlib
import hmac
import os
import re
import shutil
import stat
from pathlib import Path

import pytest
from harness import Program, flipped, openssl

PIN = ["--pin", "user 密码"]
PINS = [*PIN, "--admin-pin", "admin secret"]
CUSTOMARY = ["--device-key", "customary"]
BACKUP_KEY = bytes(range(1, 33))
KEY = ["--backup-key", BACKUP_KEY.hex()]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("SMX_TOKEN_DIR", str(tmp_path / "tokens"))
    monkeypatch.setenv("ASAN_OPTIONS", "detect_leaks=0")  # smx keeps its memory until it exits
    monkeypatch.delenv("SMX_TOKEN_PASSPHRASE_FILE", raising=False)
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def token(build_dir):
    return Program(build_dir / "smx", "token")


def make_spare(token, name, *key):
    token("init", name)
    token("backup-key", name, *CUSTOMARY, *key)


def fill(token, name):
    token("app", "create", name, "--app", "应用", *CUSTOMARY, *PINS)
    token("keygen", name, "--container", "c", *PIN, "-o", "public.pem")


def assert_signs(token, name):
    Path("signature").write_bytes(token("sign", name, *PIN, data=b"message"))
    openssl("pkeyutl", "-verify", "-pubin", "-inkey", "public.pem", "-rawin", "-digest", "sm3",
            "-pkeyopt", "distid:1234567812345678", "-sigfile", "signature", "-in", "message")


def body_of(backup, key):
    salt, iv, length = backup[8:24], backup[24:40], int.from_bytes(backup[40:44], "big")
    assert backup[:8] == b"SSFB\0\0\0\1" and len(backup) == 76 + length
    assert salt[12:] == hmac.digest(key, b"\3" + salt[:12], "sm3")[:4]
    assert backup[-32:] == hmac.digest(hmac.digest(key, b"\2" + salt, "sm3"), backup[:-32], "sm3")
    cipher_key = hmac.digest(key, b"\1" + salt, "sm3")[:16]
    return openssl("enc", "-d", "-sm4-cbc", "-K", cipher_key.hex(), "-iv", iv.hex(),
                   data=backup[44:-32])


@pytest.fixture
def backup(token):
    Path("message").write_bytes(b"message")
    make_spare(token, "lost", *KEY)
    fill(token, "lost")
    result = token.run("backup", "lost", *PIN)
    assert result.stderr == b""
    shutil.rmtree("tokens")
    return result.stdout


def test_a_new_token_signs_with_the_lost_one_s_key(token, backup):
    assert body_of(backup, BACKUP_KEY)[34:40] == "应用".encode()
    Path("raw.key").write_bytes(BACKUP_KEY)
    make_spare(token, "new", "--backup-key-file", "raw.key")
    assert token("restore", "new", *CUSTOMARY, data=backup).decode() == (
        "Restored application '应用'\n")
    assert_signs(token, "new")
    assert "exists already" in token.fails(2, "restore", "new", *CUSTOMARY, data=backup)


def test_a_passphrase_gives_the_documented_key(token):
    Path("words").write_bytes("\ufeff口令 of some length\r\nnot this line\n".encode())
    make_spare(token, "t", "--backup-passphrase-file", "words")
    fill(token, "t")
    key = hashlib.pbkdf2_hmac("sm3", "口令 of some length".encode(), b"smx backup key 1", 600000)
    assert body_of(token("backup", "t", "--admin", "--pin", "admin secret"), key)


def test_a_backup_that_only_its_own_token_can_restore_says_so(token):
    Path("message").write_bytes(b"message")
    token("init", "t")
    fill(token, "t")
    warning = token.run("backup", "t", *PIN, "-o", "b").stderr.decode()
    assert "only token 't' itself can restore" in warning
    assert stat.S_IMODE(os.stat("b").st_mode) == 0o600
    assert "only be set before the first" in token.fails(2, "backup-key", "t", *CUSTOMARY, *KEY)

    token("app", "delete", "t", "--app", "应用", *CUSTOMARY, "--force")
    assert "--force" in token.fails(2, "backup-key", "t", *CUSTOMARY, *KEY)
    token("restore", "t", *CUSTOMARY, "-i", "b")
    assert_signs(token, "t")


def test_a_bad_backup_changes_nothing_and_names_the_cause(token, backup):
    make_spare(token, "t", *KEY)
    before = token("info", "t")
    for data, status, cause in [
        (b"", 2, "truncated"),
        (backup[:43], 2, "truncated"),
        (backup[:-1], 2, "truncated"),
        (backup + b"\n", 2, "data after its end"),
        (Path("public.pem").read_bytes(), 2, "not a backup"),
        (flipped(backup, 6), 2, "format version"),
        (flipped(backup, 43), 2, "malformed"),
        (flipped(backup, 100), 1, "backup was altered"),
        (flipped(backup, -1), 1, "backup was altered"),
    ]:
        assert cause in token.fails(status, "restore", "t", *CUSTOMARY, data=data)
    assert "device key is wrong" in token.fails(
        1, "restore", "t", "--device-key", "00" * 16, data=backup)
    assert token("info", "t") == before

    token("backup-key", "t", *CUSTOMARY, "--backup-key", "77" * 32, "--force")
    assert "another backup key" in token.fails(1, "restore", "t", *CUSTOMARY, data=backup)


def test_a_failed_backup_keeps_the_last_one(token):
    token("init", "t", "--app", "main", *PINS)
    Path("b").write_bytes(b"the last one")
    assert "--force" in token.fails(2, "backup", "t", *PIN, "-o", "b")
    assert "PIN is wrong" in token.fails(1, "backup", "t", "--pin", "wrong!", "-o", "b", "--force")
    token.fails(2, "backup", "t", *PIN, "-o", "tokens/t.token", "--force")
    assert Path("b").read_bytes() == b"the last one"


def test_a_backup_key_is_checked(token):
    token("init", "t")
    Path("empty").touch()
    for key, cause in [
        (["--backup-key", "00" * 16], "needs 32 bytes"),
        (["--backup-passphrase-file", "empty"], "is empty"),
        ([*KEY, "--backup-passphrase-file", "empty"], "--backup-passphrase-file"),
    ]:
        assert cause in token.fails(2, "backup-key", "t", *CUSTOMARY, *key)


def test_the_fixture_has_the_documented_format(source_dir):
    backup = (source_dir / "tests/token/backup/fixtures/version-1.backup").read_bytes()
    body, places = body_of(backup, BACKUP_KEY), []
    while body:
        places.append(body[:4].hex())
        body = body[6 + int.from_bytes(body[4:6], "big"):]
    assert places[:3] == ["02000000", "02100000", "02110000"]
    assert places.count("03000000") == 1 and places.count("04000000") == 3


def test_the_example_in_the_docs(source_dir, build_dir):
    page = (source_dir / "docs/backup.md").read_text()
    Path("report.txt").write_text("All is well.\n")
    script = "".join(re.findall(r"^```sh\n(.*?)^```", page, re.M | re.S))
    assert "smx token restore" in script
    path = f"{build_dir}{os.pathsep}{os.environ['PATH']}"
    Program("bash", "-euo", "pipefail", "-c")(script, env={"PATH": path})
