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
    case SMX_ERR_WRONG_SUBGROUP:
        return "the point is on the curve but outside the group of prime order";
    case SMX_ERR_BAD_CRYPTOGRAM:
        return "the card did not prove that it has the expected key";
    case SMX_ERR_EXPIRED:
        return "the certificate has expired";
    case SMX_ERR_BAD_CHAIN:
        return "the certificates are too many, or one may not have issued the next";
    case SMX_ERR_NEW_MASTER_KEY_NEEDED:
        return "this master key cannot serve this identity, and must be replaced";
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
    case SMX_ERR_EMPTY:
        return "the input is empty";
    case SMX_ERR_TOO_LARGE:
        return "the input is too large for a key, certificate or signature of this kind";
    case SMX_ERR_BAD_HEX:
        return "the text has a character that is not a hex digit";
    case SMX_ERR_ODD_HEX:
        return "the hex has an odd number of digits";
    case SMX_ERR_BAD_BASE64:
        return "the base64 has a stray character or is cut short";
    case SMX_ERR_BAD_TEXT:
        return "the text is neither hex nor base64, or has a stray character";
    case SMX_ERR_BAD_PEM:
        return "the PEM block has no END line to match its BEGIN line";
    case SMX_ERR_TRUNCATED:
        return "the data is cut short";
    case SMX_ERR_TRAILING_DATA:
        return "extra bytes follow the DER";
    case SMX_ERR_BAD_DER:
        return "the DER is malformed or is not the structure expected";
    case SMX_ERR_BAD_DER_INTEGER:
        return "a DER integer is negative, too long or has a needless leading zero";
    case SMX_ERR_NOT_A_SIGNATURE:
        return "the signature is neither DER nor of the length of a raw one";
    case SMX_ERR_WRONG_LAYOUT:
        return "the data is not a ciphertext in a layout that was asked for";
    case SMX_ERR_AMBIGUOUS_LAYOUT:
        return "without the key C1C3C2 and C1C2C3 look alike, so the layout must be named";
    case SMX_ERR_NOT_A_KEY:
        return "the input is not a key in any known format";
    case SMX_ERR_NO_PRIVATE_KEY:
        return "the input holds no private key";
    case SMX_ERR_NO_PUBLIC_KEY:
        return "the input holds no public key";
    case SMX_ERR_WRONG_KEY_TYPE:
        return "the key is for another algorithm or curve";
    case SMX_ERR_ENVELOPED_KEY:
        return "the key is in an envelope, and must be unwrapped with the recipient's key";
    case SMX_ERR_NOT_AN_ENVELOPE:
        return "the input is not an enveloped key of GB/T 35276 or GM/T 0016";
    case SMX_ERR_UNSUPPORTED_ALGORITHM:
        return "the key's encryption uses an algorithm that is not supported";
    case SMX_ERR_LEGACY_PEM:
        return "the key has old PEM encryption (DEK-Info), and must be converted to PKCS #8";
    case SMX_ERR_PASSPHRASE_NEEDED:
        return "the key is encrypted and needs a passphrase";
    case SMX_ERR_BAD_PASSPHRASE:
        return "the passphrase is wrong, or the encrypted key is damaged";
    case SMX_ERR_PBKDF2_ROUNDS:
        return "the number of PBKDF2 rounds is not from 1 to 10,000,000";
    case SMX_ERR_AMBIGUOUS_KEY:
        return "a bare SM9 key does not show whether it is for signing or for encryption";
    case SMX_ERR_WRONG_FORM:
        return "the ciphertext states another form of encryption than the one asked for";
    case SMX_ERR_NOT_FOUND:
        return "there is no such record";
    case SMX_ERR_STORE_FULL:
        return "the token's store is full";
    case SMX_ERR_STORE_IO:
        return "the token's store could not be read or written";
    case SMX_ERR_STORE_BUSY:
        return "another program is keeping the token's store busy";
    case SMX_ERR_STORE_DAMAGED:
        return "the token's store is damaged";
    case SMX_ERR_STORE_FOREIGN:
        return "the store is not that of an smx token";
    case SMX_ERR_STORE_NEWER:
        return "the token's store was written by a newer release";
    case SMX_ERR_TOKEN_EXISTS:
        return "the token exists already";
    case SMX_ERR_TOKEN_NAME:
        return "a token's name must have 1 to 64 bytes";
    case SMX_ERR_NO_DEVICE:
        return "the device is not present";
    case SMX_ERR_TIMEOUT:
        return "the time ran out";
    case SMX_ERR_CANCELLED:
        return "the wait was cancelled";
    case SMX_ERR_LINK:
        return "the link to the device failed";
    case SMX_ERR_NO_MEMORY:
        return "there is not enough memory";
    case SMX_ERR_PASSPHRASE_FILE:
        return "the file that SMX_TOKEN_PASSPHRASE_FILE names could not be read";
    case SMX_ERR_DEVICE_BUSY:
        return "another program is using the card reader";
    case SMX_ERR_CARD_REFUSED:
        return "the card refused the command";
    case SMX_ERR_BAD_REPLY:
        return "the card's reply is malformed";
    case SMX_ERR_BAD_FRAME:
        return "the frame has a header that its transport does not allow";
    case SMX_ERR_FRAME_ORDER:
        return "a frame of the message is missing or out of order";
    }
    return "unknown status";
}

const char *smx_version(void)
{
    return SMX_VERSION;
}
