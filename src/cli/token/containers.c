/* What a container holds, and SKF's structures for it. */
#include <string.h>

#include "cli/token/token.h"

const option pair_option = {"for", 0, "USE", .help = "the key pair: sign (the default) or encrypt"};

const key_pair signing_pair = {TRUE, "signing"}, encryption_pair = {FALSE, "encryption"};

const key_pair *chosen_pair(const arguments *args, const option *which, const key_pair *otherwise)
{
    static const choice uses[] = {{"sign", true}, {"encrypt", false}};
    const choice *use = OPTION_CHOICE(args, which, uses, NULL);
    return use == NULL ? otherwise : use->value ? &signing_pair : &encryption_pair;
}

ULONG container_type(const session *token)
{
    ULONG type;
    session_require(token, SKF_GetContainerType(token->container, &type));
    return type;
}

static bool is_present(const session *token, ULONG result, ULONG if_absent)
{
    if (result != if_absent)
        session_require(token, result);
    return result == SAR_OK;
}

bool container_has_key(const session *token, const key_pair *pair)
{
    ULONG len = 0;
    return is_present(token, SKF_ExportPublicKey(token->container, pair->is_signing, NULL, &len),
                      SAR_KEYNOTFOUNTERR);
}

bool container_has_certificate(const session *token, const key_pair *pair)
{
    ULONG len = 0;
    return is_present(token, SKF_ExportCertificate(token->container, pair->is_signing, NULL, &len),
                      SAR_CERTNOTFOUNTERR);
}

smx_sm2_public_key container_public_key(const session *token, const key_pair *pair)
{
    if (!container_has_key(token, pair))
        fail("%s has no %s key", token->place, pair->name);
    if (container_type(token) != SKFX_CONTAINER_SM2)
        fail("%s has keys of RSA or SM9, and smx token uses only those of SM2", token->place);
    ECCPUBLICKEYBLOB blob;
    ULONG len = sizeof blob;
    session_require(token,
                    SKF_ExportPublicKey(token->container, pair->is_signing, (BYTE *)&blob, &len));
    return public_key_of_blob(&blob);
}

static void split_pair(BYTE first[64], BYTE second[64], const uint8_t pair[64])
{
    memcpy(NUMBER_IN(first), pair, NUMBER_LEN);
    memcpy(NUMBER_IN(second), pair + NUMBER_LEN, NUMBER_LEN);
}

void join_pair(uint8_t pair[64], const BYTE first[64], const BYTE second[64])
{
    memcpy(pair, NUMBER_IN(first), NUMBER_LEN);
    memcpy(pair + NUMBER_LEN, NUMBER_IN(second), NUMBER_LEN);
}

smx_sm2_public_key public_key_of_blob(const ECCPUBLICKEYBLOB *blob)
{
    uint8_t point[SMX_SM2_POINT_BARE];
    smx_sm2_public_key key;
    join_pair(point, blob->XCoordinate, blob->YCoordinate);
    require(smx_sm2_public_key_from_bytes(&key, point, sizeof point));
    return key;
}

ECCPUBLICKEYBLOB blob_of_point(const uint8_t point[64])
{
    ECCPUBLICKEYBLOB blob = {.BitLen = NUMBER_BITS};
    split_pair(blob.XCoordinate, blob.YCoordinate, point);
    return blob;
}

void fill_ciphertext(ECCCIPHERBLOB *blob, const uint8_t c1[64], const uint8_t c3[32],
                     const uint8_t *c2, size_t len)
{
    split_pair(blob->XCoordinate, blob->YCoordinate, c1);
    memcpy(blob->HASH, c3, sizeof blob->HASH);
    blob->CipherLen = (ULONG)len;
    memcpy((BYTE *)blob + offsetof(ECCCIPHERBLOB, Cipher), c2, len);
}
