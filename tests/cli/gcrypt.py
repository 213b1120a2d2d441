"""SM4 from libgcrypt, as a second opinion on the modes that the openssl command lacks."""

import ctypes

SM4 = 318
MODES = {"ecb": 1, "ccm": 8, "gcm": 9, "cfb8": 12, "xts-ieee": 13}
SET_CCM_LENGTHS = 69

library = ctypes.CDLL("libgcrypt.so.20")
library.gcry_check_version(None)


def call(name, *arguments):
    assert getattr(library, "gcry_cipher_" + name)(*arguments) == 0, name


def sized(data):
    return data, ctypes.c_size_t(len(data))


def encrypt(mode, key, iv, message, aad=b"", tag_length=16):
    """The ciphertext, followed by the tag if the mode has one."""
    handle = ctypes.c_void_p()
    out = ctypes.create_string_buffer(len(message))
    tag = ctypes.create_string_buffer(tag_length if mode in ("gcm", "ccm") else 0)
    call("open", ctypes.byref(handle), SM4, MODES[mode], 0)
    call("setkey", handle, *sized(bytes.fromhex(key)))
    if iv:
        call("setiv", handle, *sized(iv))
    if mode == "ccm":
        lengths = (ctypes.c_uint64 * 3)(len(message), len(aad), tag_length)
        call("ctl", handle, SET_CCM_LENGTHS, lengths, ctypes.c_size_t(ctypes.sizeof(lengths)))
    if aad:
        call("authenticate", handle, *sized(aad))
    call("encrypt", handle, *sized(out), *sized(message))
    if len(tag):
        call("gettag", handle, *sized(tag))
    library.gcry_cipher_close(handle)
    return out.raw + tag.raw
