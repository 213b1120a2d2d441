/* Master keys and user keys. The two sets differ only in which group holds the public key; the user
 * keys are in the other. */
#include "base/stack.h"
#include "sm9/sm9.h"

#define SIGN_PUBLIC SMX_SM9_G2
#define SIGN_USER SMX_SM9_G1
#define ENCRYPT_PUBLIC SMX_SM9_G1
#define ENCRYPT_USER SMX_SM9_G2

SMX_SCRUBBER smx_status smx_sm9_scrubbed(smx_status status)
{
    uint8_t below[SMX_SM9_SCRUB_LEN];
    smx_wipe(below, sizeof below);
    return status;
}

static const smx_u256 *generator_of(smx_sm9_group curve)
{
    return curve == SMX_SM9_G1 ? smx_sm9_p1 : smx_sm9_p2;
}

/* Ends the set-up of a secret key. One that failed is left wiped. */
static smx_status conclude(void *key, size_t size, smx_status status)
{
    if (status != SMX_OK)
        smx_wipe(key, size);
    return smx_sm9_scrubbed(status);
}

static smx_status read_public(smx_sm9_group curve, void *opaque, const uint8_t *point, size_t len)
{
    smx_sm9_centre read = {.sign = {{{0}}}};
    smx_status status = smx_sm9_point_decode(curve, read.key.point, point, len);
    read.key.ready = status == SMX_OK;
    memcpy(opaque, &read, sizeof read);
    return status;
}

SMX_NOINLINE static smx_status write_point(smx_sm9_group curve, uint8_t *out, const smx_u256 *point,
                                           bool ready)
{
    if (!ready)
        return SMX_ERR_STATE;
    out[0] = 4;
    smx_sm9_point_encode(curve, out + 1, point);
    return SMX_OK;
}

static smx_status write_public(smx_sm9_group curve, const void *opaque, uint8_t *point)
{
    const smx_sm9_public *key = opaque;
    return write_point(curve, point, key->point, key->ready);
}

static smx_status write_user(smx_sm9_group curve, const void *opaque, uint8_t *point)
{
    const smx_sm9_user *key = opaque;
    return smx_sm9_scrubbed(write_point(curve, point, key->point, key->ready));
}

static void complete_master(smx_sm9_group curve, smx_sm9_master *key)
{
    smx_sm9_public *public_key = &key->centre.key;
    memset(&key->centre, 0, sizeof key->centre);
    smx_sm9_mul(curve, public_key->point, &key->secret, generator_of(curve));
    smx_sm9_normalize(curve, public_key->point);
    smx_declassify(public_key->point, sizeof public_key->point); /* the public key */
    public_key->ready = true;
}

SMX_NOINLINE static smx_status generate_master(smx_sm9_group curve, void *opaque,
                                               const smx_rng *rng)
{
    smx_sm9_master *key = opaque;
    smx_status status = smx_sm9_draw_scalar(&key->secret, rng);
    if (status == SMX_OK)
        complete_master(curve, key);
    return status;
}

SMX_NOINLINE static smx_status read_master(smx_sm9_group curve, void *opaque,
                                           const uint8_t secret[32])
{
    smx_sm9_master *key = opaque;
    smx_u256_load(&key->secret, secret);
    if (!smx_sm9_is_scalar(&key->secret))
        return SMX_ERR_BAD_PRIVATE_KEY;
    complete_master(curve, key);
    return SMX_OK;
}

static smx_status write_master(const void *opaque, uint8_t secret[32])
{
    const smx_sm9_master *key = opaque;
    if (!key->centre.key.ready)
        return SMX_ERR_STATE;
    smx_u256_store(secret, &key->secret);
    return SMX_OK;
}

/* The generator times k / (H1 + k), for the master secret k. */
SMX_NOINLINE static smx_status extract(smx_sm9_group curve, const void *opaque_master, void *opaque,
                                       const uint8_t *id, size_t id_len, uint8_t hid)
{
    const smx_sm9_master *master = opaque_master;
    smx_sm9_user *key = opaque;
    smx_u256 t;
    if (!master->centre.key.ready)
        return SMX_ERR_STATE;
    smx_status status = smx_sm9_hash_identity(&t, id, id_len, hid);
    if (status != SMX_OK)
        return status;
    smx_mod_add(&t, &t, &master->secret, &smx_sm9_n);
    if (!smx_sm9_is_scalar(&t))
        return SMX_ERR_NEW_MASTER_KEY_NEEDED;
    smx_mod_mul(&t, &t, &smx_sm9_n.r_squared, &smx_sm9_n);
    smx_mod_invert(&t, &t, &smx_sm9_n);
    smx_mod_mul(&t, &t, &master->secret, &smx_sm9_n);

    *key = (smx_sm9_user){.centre = master->centre, .ready = true};
    smx_sm9_mul(curve, key->point, &t, generator_of(curve));
    smx_sm9_normalize(curve, key->point);
    return SMX_OK;
}

/* `public_key` may be NULL, or point into the key that is being replaced. */
SMX_NOINLINE static smx_status read_user(smx_sm9_group curve, void *opaque, const void *public_key,
                                         const uint8_t *point, size_t len)
{
    smx_sm9_user read = {.centre.sign = {{{0}}}, .ready = true};
    if (public_key != NULL) {
        memcpy(&read.centre, public_key, sizeof read.centre);
        if (!read.centre.key.ready)
            return SMX_ERR_STATE;
    }
    smx_status status = smx_sm9_point_decode(curve, read.point, point, len);
    memcpy(opaque, &read, sizeof read);
    return status;
}

/* Pairs a point of the user keys' group with one of the other. */
static void pair_across(smx_sm9_group user_curve, smx_u256 r[SMX_SM9_GT], const smx_u256 *of_user,
                        const smx_u256 *of_other)
{
    const smx_sm9_pair pairs[] = {{of_user, of_other, NULL}, {of_other, of_user, NULL}};
    smx_sm9_pairing(r, &pairs[user_curve == SMX_SM9_G2], 1);
}

/* The key paired with the identity's point Q must give g. */
SMX_NOINLINE static smx_status check_user(smx_sm9_group curve, const void *opaque,
                                          const uint8_t *id, size_t id_len, uint8_t hid)
{
    const smx_sm9_user *key = opaque;
    const smx_sm9_public *public_key = &key->centre.key;
    smx_sm9_group other = curve == SMX_SM9_G1 ? SMX_SM9_G2 : SMX_SM9_G1;
    smx_u256 h, q[SMX_SM9_G2], g[SMX_SM9_GT], claimed[SMX_SM9_GT];
    if (!public_key->ready)
        return SMX_ERR_STATE;
    smx_status status = smx_sm9_hash_identity(&h, id, id_len, hid);
    if (status != SMX_OK)
        return status;
    smx_sm9_mul(other, q, &h, generator_of(other));
    smx_sm9_add(other, q, q, public_key->point);
    if (smx_sm9_is_infinity(other, q))
        return SMX_ERR_NEW_MASTER_KEY_NEEDED;
    pair_across(curve, g, generator_of(curve), public_key->point);
    pair_across(curve, claimed, key->point, q);
    /* The caller is told. */
    return smx_declassify_mask(smx_mask_equal(g, claimed, sizeof g)) ? SMX_OK
                                                                     : SMX_ERR_KEY_MISMATCH;
}

/* Keys for signatures */

smx_status smx_sm9_sign_public_key_from_bytes(smx_sm9_sign_public_key *key, const uint8_t *point,
                                              size_t len)
{
    return read_public(SIGN_PUBLIC, key, point, len);
}

smx_status smx_sm9_sign_public_key_to_bytes(const smx_sm9_sign_public_key *key, uint8_t point[129])
{
    return write_public(SIGN_PUBLIC, key, point);
}

smx_status smx_sm9_sign_master_key_generate(smx_sm9_sign_master_key *key, const smx_rng *rng)
{
    return conclude(key, sizeof *key, generate_master(SIGN_PUBLIC, key, rng));
}

smx_status smx_sm9_sign_master_key_from_bytes(smx_sm9_sign_master_key *key,
                                              const uint8_t secret[32])
{
    return conclude(key, sizeof *key, read_master(SIGN_PUBLIC, key, secret));
}

smx_status smx_sm9_sign_master_key_to_bytes(const smx_sm9_sign_master_key *key, uint8_t secret[32])
{
    return write_master(key, secret);
}

smx_status smx_sm9_sign_extract(const smx_sm9_sign_master_key *master, smx_sm9_sign_user_key *key,
                                const uint8_t *id, size_t id_len, uint8_t hid)
{
    return conclude(key, sizeof *key, extract(SIGN_USER, master, key, id, id_len, hid));
}

smx_status smx_sm9_sign_user_key_from_bytes(smx_sm9_sign_user_key *key,
                                            const smx_sm9_sign_public_key *public_key,
                                            const uint8_t *point, size_t len)
{
    if (public_key == NULL)
        return conclude(key, sizeof *key, SMX_ERR_ARGUMENT);
    return conclude(key, sizeof *key, read_user(SIGN_USER, key, public_key, point, len));
}

smx_status smx_sm9_sign_user_key_to_bytes(const smx_sm9_sign_user_key *key, uint8_t point[65])
{
    return write_user(SIGN_USER, key, point);
}

smx_status smx_sm9_sign_user_key_check(const smx_sm9_sign_user_key *key, const uint8_t *id,
                                       size_t id_len, uint8_t hid)
{
    return smx_sm9_scrubbed(check_user(SIGN_USER, key, id, id_len, hid));
}

const smx_sm9_sign_public_key *smx_sm9_sign_public_key_of_master(const smx_sm9_sign_master_key *key)
{
    return &((const smx_sm9_master *)key)->centre.sign;
}

const smx_sm9_sign_public_key *smx_sm9_sign_public_key_of_user(const smx_sm9_sign_user_key *key)
{
    return &((const smx_sm9_user *)key)->centre.sign;
}

void smx_sm9_sign_master_key_wipe(smx_sm9_sign_master_key *key)
{
    SMX_WIPE(*key);
}

void smx_sm9_sign_user_key_wipe(smx_sm9_sign_user_key *key)
{
    SMX_WIPE(*key);
}

/* Keys for encapsulation, encryption and exchange */

smx_status smx_sm9_encrypt_public_key_from_bytes(smx_sm9_encrypt_public_key *key,
                                                 const uint8_t *point, size_t len)
{
    return read_public(ENCRYPT_PUBLIC, key, point, len);
}

smx_status smx_sm9_encrypt_public_key_to_bytes(const smx_sm9_encrypt_public_key *key,
                                               uint8_t point[65])
{
    return write_public(ENCRYPT_PUBLIC, key, point);
}

smx_status smx_sm9_encrypt_master_key_generate(smx_sm9_encrypt_master_key *key, const smx_rng *rng)
{
    return conclude(key, sizeof *key, generate_master(ENCRYPT_PUBLIC, key, rng));
}

smx_status smx_sm9_encrypt_master_key_from_bytes(smx_sm9_encrypt_master_key *key,
                                                 const uint8_t secret[32])
{
    return conclude(key, sizeof *key, read_master(ENCRYPT_PUBLIC, key, secret));
}

smx_status smx_sm9_encrypt_master_key_to_bytes(const smx_sm9_encrypt_master_key *key,
                                               uint8_t secret[32])
{
    return write_master(key, secret);
}

smx_status smx_sm9_encrypt_extract(const smx_sm9_encrypt_master_key *master,
                                   smx_sm9_encrypt_user_key *key, const uint8_t *id, size_t id_len,
                                   uint8_t hid)
{
    return conclude(key, sizeof *key, extract(ENCRYPT_USER, master, key, id, id_len, hid));
}

smx_status smx_sm9_encrypt_user_key_from_bytes(smx_sm9_encrypt_user_key *key,
                                               const smx_sm9_encrypt_public_key *public_key,
                                               const uint8_t *point, size_t len)
{
    return conclude(key, sizeof *key, read_user(ENCRYPT_USER, key, public_key, point, len));
}

smx_status smx_sm9_encrypt_user_key_to_bytes(const smx_sm9_encrypt_user_key *key,
                                             uint8_t point[129])
{
    return write_user(ENCRYPT_USER, key, point);
}

smx_status smx_sm9_encrypt_user_key_check(const smx_sm9_encrypt_user_key *key, const uint8_t *id,
                                          size_t id_len, uint8_t hid)
{
    return smx_sm9_scrubbed(check_user(ENCRYPT_USER, key, id, id_len, hid));
}

const smx_sm9_encrypt_public_key *
smx_sm9_encrypt_public_key_of_master(const smx_sm9_encrypt_master_key *key)
{
    return &((const smx_sm9_master *)key)->centre.encrypt;
}

const smx_sm9_encrypt_public_key *
smx_sm9_encrypt_public_key_of_user(const smx_sm9_encrypt_user_key *key)
{
    return &((const smx_sm9_user *)key)->centre.encrypt;
}

void smx_sm9_encrypt_master_key_wipe(smx_sm9_encrypt_master_key *key)
{
    SMX_WIPE(*key);
}

void smx_sm9_encrypt_user_key_wipe(smx_sm9_encrypt_user_key *key)
{
    SMX_WIPE(*key);
}
