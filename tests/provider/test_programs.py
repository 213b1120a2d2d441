"""Unmodified programs over the built module. What smx makes, OpenSSL alone must take, and the
reverse. A spy between OpenSSL and the module lists the work that reached it."""

import hashlib
import os
import re
import subprocess
import sys

import pytest

FLAGS = ["-provider", "smx", "-provider", "default", "-propquery", "?provider=smx"]
KEY, IV = "0123456789abcdeffedcba9876543210", "00" * 12 + "fffffffe"
MESSAGE = bytes(range(251)) * 41
ID = "distid:1234567812345678"


@pytest.fixture(scope="session")
def module(build_dir):
    path = build_dir / ".libs/smx.so"
    if not path.exists():
        pytest.skip("a build without shared libraries has no module")
    return path


@pytest.fixture(scope="session")
def config_text(source_dir):
    return re.search(r"```ini\n(.*?)```", (source_dir / "docs/provider.md").read_text(), re.S)[1]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("OPENSSL_CONF", os.devnull)
    (tmp_path / "message").write_bytes(MESSAGE)
    return tmp_path


def run(*command, env=None, succeeds=True):
    result = subprocess.run(command, capture_output=True, env=os.environ | (env or {}))
    assert (result.returncode == 0) == succeeds, result.stderr.decode()
    return result.stdout if succeeds else result.stderr.decode()


def alone(line, **options):
    """OpenSSL without smx."""
    return run("openssl", *line.split(), **options)


@pytest.fixture
def spied(module, build_dir, config_text, folder):
    """Runs a command, and expects smx to have done exactly the work named."""
    spy = build_dir / "tests/provider/spy/.libs/smx.so"
    log, config = folder / "spy.log", folder / "openssl.cnf"
    config.write_text(re.sub(r"(?m)^module = .*", f"module = {spy}", config_text))

    def call(command, work, by_config=True, **options):
        log.write_text("")
        env = {"SMX_SPY_MODULE": str(module), "SMX_SPY_LOG": str(log)}
        env |= {"OPENSSL_CONF": str(config)} if by_config else {"OPENSSL_MODULES": str(spy.parent)}
        output = run(*command, env=env, **options)
        assert set(log.read_text().splitlines()) == set(work)
        return output

    return call


@pytest.fixture(params=["flags", "config"])
def with_smx(request, spied):
    """The command leaves -propquery out of some fetches: `by_config` is work that these miss."""

    def call(line, *work, by_config=(), **options):
        name, *arguments = line.split()
        flags = FLAGS if request.param == "flags" else []
        work += () if flags else tuple(by_config)
        return spied(["openssl", name, *flags, *arguments], work, not flags, **options)

    return call


@pytest.fixture
def key():
    alone("genpkey -algorithm SM2 -out key")
    alone("pkey -in key -pubout -out public")


def test_module_exports_one_symbol_and_needs_no_libsmx(module):
    assert run("nm", "-jD", "--defined-only", module).split() == [b"OSSL_provider_init"]
    assert b"libsmx" not in run("readelf", "-d", module)
    assert re.search(rb"GNU_STACK.* RW  ", run("readelf", "-lW", module))


def test_module_loads_by_its_name(module):
    listing = alone(f"list -providers -verbose -provider-path {module.parent} -provider smx")
    assert b"name: smx" in listing and b"status: active" in listing


def test_dgst(with_smx):
    assert with_smx("dgst -sm3 message", "SM3 digest") == alone("dgst -sm3 message")
    line = "dgst -sm3 -hmac secret message"
    assert with_smx(line, by_config=["SM3 digest"]) == alone(line)


def test_mac(with_smx):
    for options, name, work in [
        ("-digest SM3", "HMAC", "SM3 digest"), ("-cipher SM4-CBC", "CMAC", "SM4-CBC update"),
    ]:
        line = f"mac {options} -macopt hexkey:{KEY} -in message {name}"
        assert with_smx(line, work) == alone(line)


def test_gmac(with_smx, source_dir, folder):
    text = (source_dir / "vectors/sm4_gcm.txt").read_text().split("GMAC")[-1].split("\n\n")[0]
    record = dict(re.findall(r"(\w+) = ?(\w*)", text))
    (folder / "aad").write_bytes(bytes.fromhex(record["aad"]))
    options = f"-macopt hexkey:{record['key']} -macopt hexiv:{record['iv']}"
    tag = with_smx(f"mac -cipher SM4-GCM {options} -in aad GMAC", "SM4-GCM update")
    assert tag.decode().lower().startswith(record["tag"])


@pytest.mark.parametrize("mode", ["ECB", "CBC", "CFB", "OFB", "CTR"])
def test_enc(with_smx, mode, folder):
    line, work = f"enc -sm4-{mode.lower()} -K {KEY} -iv {IV}", f"SM4-{mode} update"
    alone(f"{line} -in message -out theirs")
    assert with_smx(f"{line} -in message", work) == (folder / "theirs").read_bytes()
    assert with_smx(f"{line} -d -in theirs", work) == MESSAGE


def test_enc_with_a_password(with_smx):
    line = "enc -sm4 -pbkdf2 -iter 10 -md sm3 -pass pass:secret"
    with_smx(f"{line} -in message -out sealed", "SM4-CBC update", "SM3 digest")
    assert alone(f"{line} -d -in sealed") == MESSAGE


def test_errors_reach_the_user(with_smx):
    line = f"enc -d -sm4-cbc -K {KEY} -iv {IV} -in message"
    error = with_smx(line, "SM4-CBC update", succeeds=False)
    assert "wrong final block length" in error and "smx: " in error


@pytest.mark.parametrize("options", ["", "-pkeyopt ec_param_enc:explicit", "-sm4 -pass pass:word"])
def test_genpkey(with_smx, options):
    cipher = ["SM4-CBC update"] * ("sm4" in options)
    with_smx(f"genpkey -algorithm SM2 {options} -out key", "SM2 generate", *cipher)
    assert b"Key is valid" in alone("pkey -in key -passin pass:word -check -noout")
    line = "dgst -sm3 -sign key -passin pass:word -out signature message"
    with_smx(line, "SM2 sign", by_config=cipher)
    alone("dgst -sm3 -prverify key -passin pass:word -signature signature message")


@pytest.mark.parametrize("options", ["-rawin -digest sm3", f"-rawin -digest sm3 -pkeyopt {ID}", ""])
def test_pkeyutl_signatures(with_smx, key, folder, options):
    (folder / "input").write_bytes(MESSAGE if options else MESSAGE[:32])
    sign = f"pkeyutl -sign -inkey key {options} -in input -out signature"
    verify = f"pkeyutl -verify -pubin -inkey public {options} -in input -sigfile signature"
    with_smx(sign, "SM2 sign")
    alone(verify)
    alone(sign)
    with_smx(verify, "SM2 verify")
    (folder / "input").write_bytes(MESSAGE[1:33])
    with_smx(verify, "SM2 verify", succeeds=False)


def test_pkeyutl_encryption(with_smx, key):
    encrypt = "pkeyutl -encrypt -pubin -inkey public -in message -out sealed"
    decrypt = "pkeyutl -decrypt -inkey key -in sealed"
    with_smx(encrypt, "SM2 encrypt")
    assert alone(decrypt) == MESSAGE
    alone(encrypt)
    assert with_smx(decrypt, "SM2 decrypt") == MESSAGE


@pytest.mark.parametrize("has_id", [False, True])
def test_certificates(with_smx, key, has_id):
    signs, checks = (f"-sigopt {ID}", f"-vfyopt {ID}") if has_id else ("", "")
    authority = "-addext basicConstraints=critical,CA:true"
    root = f"req -x509 -newkey sm2 -noenc -keyout root.key -subj /CN=root {authority} -out root"
    request = f"req -new -key key -subj /CN=leaf {signs} -out request"
    issue = f"x509 -req -in request {checks} -CA root -CAkey root.key {signs} -out leaf"
    verify = f"verify {checks} -CAfile root leaf"

    with_smx(root, "SM2 generate", "SM2 sign")
    alone("verify -check_ss_sig -CAfile root root")
    alone(request)
    with_smx(issue, "SM2 verify", "SM2 sign")
    assert b"SM2-with-SM3" in alone("x509 -in leaf -text") and alone(verify) == b"leaf: OK\n"

    alone(root)
    with_smx(request, "SM2 sign")
    alone(issue)
    assert with_smx(verify, "SM2 verify") == b"leaf: OK\n"
    with_smx("verify -vfyopt distid:another -CAfile root leaf", "SM2 verify", succeeds=False)


def test_other_algorithms_stay_with_openssl(with_smx):
    with_smx("req -x509 -newkey ec -pkeyopt group:P-256 -noenc -keyout key -subj /CN=a -out root")
    with_smx("verify -check_ss_sig -CAfile root root")


def test_hashlib(spied):
    program = "import hashlib; print(hashlib.new('sm3', open('message', 'rb').read()).hexdigest())"
    digest = spied([sys.executable, "-c", program], ["SM3 digest"])
    assert digest.decode().strip() == hashlib.new("sm3", MESSAGE).hexdigest()
