/* Between the six kinds of key and their bytes. */
#include "codec/sm9_codec.h"

void smx_sm9_key_wipe(smx_sm9_key *key)
{
    SMX_WIPE(*key);
}

smx_status smx_sm9_centre_of(const smx_sm9_key *key, smx_sm9_value *point)
{
    const smx_sm9_sign_public_key *sign = NULL;
    const smx_sm9_encrypt_public_key *encrypt = NULL;
    switch (key->kind) {
    case SMX_SM9_SIGN_PUBLIC:
        sign = &key->as.sign_public;
        break;
    case SMX_SM9_SIGN_MASTER:
        sign = smx_sm9_sign_public_key_of_master(&key->as.sign_master);
        break;
    case SMX_SM9_SIGN_USER:
        sign = smx_sm9_sign_public_key_of_user(&key->as.sign_user);
        break;
    case SMX_SM9_ENCRYPT_PUBLIC:
        encrypt = &key->as.encrypt_public;
        break;
    case SMX_SM9_ENCRYPT_MASTER:
        encrypt = smx_sm9_encrypt_public_key_of_master(&key->as.encrypt_master);
        break;
    case SMX_SM9_ENCRYPT_USER:
        encrypt = smx_sm9_encrypt_public_key_of_user(&key->as.encrypt_user);
        break;
    default:
        return SMX_ERR_STATE;
    }
    smx_status status = sign != NULL ? smx_sm9_sign_public_key_to_bytes(sign, point->bytes)
                                     : smx_sm9_encrypt_public_key_to_bytes(encrypt, point->bytes);
    point->len = status != SMX_OK ? 0 : sign != NULL ? SMX_SM9_G2_LEN : SMX_SM9_G1_LEN;
    return status != SMX_OK && key->kind == SMX_SM9_ENCRYPT_USER ? SMX_ERR_NO_PUBLIC_KEY : status;
}

/* In the group that signing, or encryption, has for its public keys. */
static smx_status set_public(smx_sm9_key *key, bool signs, smx_sm9_value point)
{
    smx_declassify(point.bytes, point.len); /* a public key */
    key->kind = signs ? SMX_SM9_SIGN_PUBLIC : SMX_SM9_ENCRYPT_PUBLIC;
    return signs ? smx_sm9_sign_public_key_from_bytes(&key->as.sign_public, point.bytes, point.len)
                 : smx_sm9_encrypt_public_key_from_bytes(&key->as.encrypt_public, point.bytes,
                                                         point.len);
}

smx_status smx_sm9_key_make_public(smx_sm9_key *key)
{
    smx_sm9_value point;
    smx_status status = smx_sm9_centre_of(key, &point);
    if (status != SMX_OK)
        return status;
    SMX_WIPE(key->as);
    return set_public(key, key->kind & SMX_SM9_ANY_SIGN_KEY, point);
}

static smx_status set_user(smx_sm9_key *key, bool signs, const smx_sm9_key_parts *parts)
{
    const smx_sm9_value *own = &parts->own;
    if (parts->centre.len == 0)
        return signs ? SMX_ERR_NO_PUBLIC_KEY
                     : smx_sm9_encrypt_user_key_from_bytes(&key->as.encrypt_user, NULL, own->bytes,
                                                           own->len);
    smx_sm9_key centre;
    smx_status status = set_public(&centre, signs, parts->centre);
    if (status != SMX_OK)
        return status;
    return signs ? smx_sm9_sign_user_key_from_bytes(&key->as.sign_user, &centre.as.sign_public,
                                                    own->bytes, own->len)
                 : smx_sm9_encrypt_user_key_from_bytes(
                       &key->as.encrypt_user, &centre.as.encrypt_public, own->bytes, own->len);
}

smx_status smx_sm9_key_from_parts(smx_sm9_key *key, const smx_sm9_key_parts *parts)
{
    bool signs = parts->kinds & SMX_SM9_ANY_SIGN_KEY;
    key->kind = (smx_sm9_key_kind)parts->kinds;
    if (parts->kinds & SMX_SM9_PUBLIC_KINDS)
        return set_public(key, signs, parts->own);
    if (parts->kinds & SMX_SM9_USER_KINDS)
        return set_user(key, signs, parts);
    return signs ? smx_sm9_sign_master_key_from_bytes(&key->as.sign_master, parts->own.bytes)
                 : smx_sm9_encrypt_master_key_from_bytes(&key->as.encrypt_master, parts->own.bytes);
}

smx_status smx_sm9_key_to_parts(const smx_sm9_key *key, smx_sm9_key_parts *parts)
{
    smx_sm9_value *own = &parts->own;
    *parts = (smx_sm9_key_parts){.kinds = key->kind, .own.len = SMX_SM9_MASTER_KEY_LEN};
    smx_status status =
        smx_sm9_centre_of(key, key->kind & SMX_SM9_PUBLIC_KINDS ? own : &parts->centre);
    switch (key->kind) {
    case SMX_SM9_SIGN_MASTER:
        return smx_sm9_sign_master_key_to_bytes(&key->as.sign_master, own->bytes);
    case SMX_SM9_ENCRYPT_MASTER:
        return smx_sm9_encrypt_master_key_to_bytes(&key->as.encrypt_master, own->bytes);
    case SMX_SM9_SIGN_USER:
        own->len = SMX_SM9_G1_LEN;
        return smx_sm9_sign_user_key_to_bytes(&key->as.sign_user, own->bytes);
    case SMX_SM9_ENCRYPT_USER:
        own->len = SMX_SM9_G2_LEN;
        return smx_sm9_encrypt_user_key_to_bytes(&key->as.encrypt_user, own->bytes);
    default:
        return status;
    }
}
