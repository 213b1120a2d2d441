#include <stdlib.h>

#include "fixtures.h"

static const uint8_t *field(const vector_record *record, const char *name)
{
    return vector_bytes(record, name).bytes;
}

static const smx_sm2_public_key *load_pair(smx_sm2_private_key *key, const vector_record *record,
                                           const char *d, const char *pub)
{
    uint8_t point[65];
    EXPECT_OK(smx_sm2_private_key_from_bytes(key, field(record, d)));
    const smx_sm2_public_key *public_key = smx_sm2_public_key_of(key);
    EXPECT_OK(smx_sm2_public_key_to_bytes(public_key, point, SMX_SM2_POINT_UNCOMPRESSED));
    EXPECT_BYTES(point, field(record, pub), 65);
    return public_key;
}

static void check_key(const vector_record *record)
{
    const uint8_t *pub = field(record, "pub");
    uint8_t compressed[33] = {2 + pub[64] % 2};
    memcpy(compressed + 1, pub + 1, 32);
    const vector_field forms[] = {{pub, 65}, {pub + 1, 64}, {compressed, 33}};
    smx_sm2_private_key key, generated;
    smx_sm2_public_key parsed;
    uint8_t out[65];

    const smx_sm2_public_key *derived = load_pair(&key, record, "d", "pub");
    EXPECT_OK(smx_sm2_private_key_to_bytes(&key, out));
    EXPECT_BYTES(out, field(record, "d"), 32);
    EXPECT_OK(smx_sm2_private_key_generate(&generated, SCRIPTED_RNG(field(record, "d"), 32)));
    EXPECT_BYTES(&generated, &key, sizeof key);

    for (const vector_field *from = forms; from < forms + 3; from++) {
        EXPECT_OK(smx_sm2_point_check(from->bytes, from->len));
        EXPECT_OK(smx_sm2_public_key_from_bytes(&parsed, from->bytes, from->len));
        EXPECT_BYTES(&parsed, derived, sizeof parsed);
        for (const vector_field *to = forms; to < forms + 3; to++) {
            memcpy(out, from->bytes, from->len);
            EXPECT_OK(smx_sm2_point_convert(out, (smx_sm2_point_form)to->len, out, from->len));
            EXPECT_BYTES(out, to->bytes, to->len);
        }
    }
}

TEST_EACH_BACK_END(key_vectors)
{
    for_each_vector("sm2_key", check_key);
}

static void check_signature(const vector_record *record)
{
    vector_field id = vector_bytes(record, "uid"), message = vector_bytes(record, "msg");
    smx_sm2_private_key key;
    smx_sm3_ctx hash;
    uint8_t z[32], e[32], signature[64];
    const smx_sm2_public_key *public_key = load_pair(&key, record, "d", "pub");

    EXPECT_OK(smx_sm2_z(public_key, z, id.bytes, id.len));
    EXPECT_BYTES(z, field(record, "z"), 32);
    EXPECT_OK(smx_sm2_digest_init(public_key, &hash, id.bytes, id.len));
    for (size_t i = 0; i < message.len; i++)
        smx_sm3_update(&hash, message.bytes + i, 1);
    smx_sm3_final(&hash, e);
    EXPECT_BYTES(e, field(record, "e"), 32);

    EXPECT(sign_with_nonce(&key, signature, e, field(record, "k")));
    EXPECT_BYTES(signature, field(record, "r"), 32);
    EXPECT_BYTES(signature + 32, field(record, "s"), 32);
    EXPECT_OK(smx_sm2_verify(public_key, signature, id.bytes, id.len, message.bytes, message.len));
    EXPECT_OK(verify_every_way(public_key, signature, e));

    EXPECT_OK(smx_sm2_sign(&key, signature, id.bytes, id.len, message.bytes, message.len, NULL));
    EXPECT_OK(verify_every_way(public_key, signature, e));
}

TEST_EACH_BACK_END(signature_vectors)
{
    for_each_vector("sm2_sign", check_signature);
}

static void check_encryption(const vector_record *record)
{
    vector_field message = vector_bytes(record, "msg");
    const uint8_t *c1 = field(record, "c1c3c2"), *c3 = c1 + 65, *c2 = c3 + 32;
    uint8_t *out = malloc(96 + message.len);
    smx_sm2_private_key key;
    const smx_sm2_public_key *public_key = load_pair(&key, record, "d", "pub");

    EXPECT_OK(smx_sm2_encrypt_parts(public_key, out, out + 64, out + 96, message.bytes, message.len,
                                    SCRIPTED_RNG(field(record, "k"), 32)));
    EXPECT_BYTES(out, c1 + 1, 96 + message.len);
    EXPECT_OK(smx_sm2_decrypt_parts(&key, out, c1, 65, c3, c2, message.len));
    EXPECT_BYTES(out, message.bytes, message.len);
    free(out);
}

TEST_EACH_BACK_END(encryption_vectors)
{
    for_each_vector("sm2_encrypt", check_encryption);
}

typedef struct {
    smx_sm2_role role;
    const char *d, *pub, *id, *r, *point, *confirmation;
} side;

static void check_side(const vector_record *record, const side *own, const side *peer)
{
    vector_field id = vector_bytes(record, own->id), peer_id = vector_bytes(record, peer->id);
    size_t len = vector_number(record, "size");
    uint8_t point[65], confirmation[32], *shared = malloc(len);
    smx_sm2_private_key key;
    smx_sm2_public_key peer_key;
    smx_sm2_exchange exchange;
    load_pair(&key, record, own->d, own->pub);
    EXPECT_OK(smx_sm2_public_key_from_bytes(&peer_key, field(record, peer->pub), 65));

    EXPECT_OK(smx_sm2_exchange_start(&exchange, point, own->role, &key, id.bytes, id.len,
                                     SCRIPTED_RNG(field(record, own->r), 32)));
    EXPECT_BYTES(point, field(record, own->point), 65);
    EXPECT_OK(smx_sm2_exchange_derive(&exchange, shared, len, confirmation, &peer_key,
                                      peer_id.bytes, peer_id.len, field(record, peer->point), 65));
    EXPECT_BYTES(shared, field(record, "key"), len);
    EXPECT_BYTES(confirmation, field(record, own->confirmation), 32);
    EXPECT_OK(smx_sm2_exchange_confirm(&exchange, field(record, peer->confirmation)));
    free(shared);
}

static void check_exchange(const vector_record *record)
{
    static const side a = {SMX_SM2_INITIATOR, "d_a", "pub_a", "uid_a", "r_a", "point_a", "s_a"};
    static const side b = {SMX_SM2_RESPONDER, "d_b", "pub_b", "uid_b", "r_b", "point_b", "s_b"};
    check_side(record, &a, &b);
    check_side(record, &b, &a);
}

TEST_EACH_BACK_END(exchange_vectors)
{
    for_each_vector("sm2_exchange", check_exchange);
}
