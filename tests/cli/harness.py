"""Running smx and other programs, and the data that the tests share."""

import os
import random
import subprocess

KEY = "0123456789abcdeffedcba9876543210"
XTS_KEY = KEY + "000102030405060708090a0b0c0d0e0f"
IV = "a0a1a2a3a4a5a6a7a8a9aaabacadaeaf"
CHUNK = 128 * 1024  # what smx reads at a time
MIB = 1024 * 1024
TIMEOUT = 120


def noise(length, seed=0):
    return random.Random(seed).randbytes(length)


def flipped(data, index):
    changed = bytearray(data)
    changed[index] ^= 1
    return bytes(changed)


class Program:
    """Calling one runs it, asserts its exit status and returns its standard output."""

    def __init__(self, *command):
        self.command = [str(word) for word in command]

    def line(self, words):
        return self.command + [word if isinstance(word, bytes) else str(word) for word in words]

    def start(self, *words, env=None, **options):
        options.setdefault("stderr", subprocess.PIPE)
        return subprocess.Popen(self.line(words), env={**os.environ, **(env or {})}, **options)

    def run(self, *words, data=b"", status=0, env=None, **options):
        options.setdefault("stdout", subprocess.PIPE)
        if "stdin" not in options:
            options["input"] = data
        result = subprocess.run(
            self.line(words), env={**os.environ, **(env or {})}, stderr=subprocess.PIPE,
            timeout=TIMEOUT, **options)
        assert result.returncode == status, result.stderr.decode(errors="replace")
        assert b"Sanitizer" not in result.stderr, result.stderr.decode(errors="replace")
        return result

    def __call__(self, *words, **options):
        return self.run(*words, **options).stdout

    def fails(self, status, *words, **options):
        """Asserts that it wrote nothing but a message, and returns that."""
        result = self.run(*words, status=status, **options)
        assert not result.stdout
        assert result.stderr.startswith(b"smx: ")
        return result.stderr.decode()


openssl = Program("openssl")
