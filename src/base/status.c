#include <smx/base.h>

const char *smx_status_string(smx_status status)
{
    switch (status) {
    case SMX_OK:
        return "success";
    case SMX_ERR_ARGUMENT:
        return "an argument is missing, unknown or does not suit the others";
    case SMX_ERR_STATE:
        return "the context is not ready for this call";
    case SMX_ERR_BUFFER_TOO_SMALL:
        return "the output buffer is too small";
    case SMX_ERR_PARTIAL_BLOCK:
        return "the length is not a multiple of the 16-byte block";
    case SMX_ERR_INPUT_TOO_SHORT:
        return "the input is shorter than the algorithm allows";
    case SMX_ERR_INPUT_TOO_LONG:
        return "the input is longer than the algorithm allows";
    case SMX_ERR_OUTPUT_TOO_LONG:
        return "more output was asked for than the algorithm can give";
    case SMX_ERR_LENGTH_MISMATCH:
        return "the input differs in length from what was announced";
    case SMX_ERR_IV_LENGTH:
        return "the mode does not allow an IV of this length";
    case SMX_ERR_TAG_LENGTH:
        return "the algorithm does not allow a tag of this length";
    case SMX_ERR_ID_TOO_LONG:
        return "the ID is longer than 8191 bytes";
    case SMX_ERR_BAD_TAG:
        return "the tag does not match";
    case SMX_ERR_BAD_PADDING:
        return "the padding is wrong";
    case SMX_ERR_BAD_SIGNATURE:
        return "the signature does not match";
    case SMX_ERR_BAD_CIPHERTEXT:
        return "the ciphertext was altered or is for another key";
    case SMX_ERR_BAD_CONFIRMATION:
        return "the peer's key confirmation does not match";
    case SMX_ERR_BAD_POINT:
        return "the point is not on the curve";
    case SMX_ERR_BAD_PRIVATE_KEY:
        return "the private key is out of range";
    case SMX_ERR_KEY_MISMATCH:
        return "the public key does not belong to the private key";
    case SMX_ERR_SELF_TEST:
        return "a known-answer test failed";
    case SMX_ERR_CPU_LEVEL_UNKNOWN:
        return "SMX_CPU names no known level";
    case SMX_ERR_CPU_LEVEL_MISSING:
        return "this CPU lacks the level that SMX_CPU names";
    case SMX_ERR_RANDOM:
        return "the random generator failed";
    case SMX_ERR_RESEED_NEEDED:
        return "the random generator needs a new seed";
    }
    return "unknown status";
}

const char *smx_version(void)
{
    return SMX_VERSION;
}
