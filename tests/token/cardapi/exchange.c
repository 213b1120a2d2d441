/* GMSM2KeyExchange. */
#include <stdio.h>

#include "token/cardapi/expect.h"

static smx_gm_exchange exchange;
static uint8_t ids[2 * 8191];

static vector_field field_of(const vector_record *record, const char *name, bool of_a)
{
    char full[16];
    (void)snprintf(ALL(full), "%s_%c", name, of_a ? 'a' : 'b');
    vector_field value = vector_bytes(record, full);
    return value.len == 65 ? (vector_field){value.bytes + 1, 64} : value;
}

static void set_all(const vector_record *record, bool is_a)
{
    const vector_field params[] = {field_of(record, "uid", is_a),
                                   field_of(record, "uid", !is_a),
                                   field_of(record, "pub", is_a),
                                   field_of(record, "d", is_a),
                                   field_of(record, "r", is_a),
                                   field_of(record, "pub", !is_a),
                                   {field_of(record, "point", is_a).bytes, 32},
                                   field_of(record, "point", !is_a)};
    uint8_t out[64];
    size_t written;
    smx_gm_exchange_reset_param(&exchange);
    for (uint8_t type = 1; type <= 8; type++) {
        EXPECT(!smx_gm_exchange_is_initialized(&exchange));
        EXPECT_THROWS(smx_gm_exchange_derive(&exchange, out, 16, is_a), SMX_GM_UNINITIALIZED_KEY);
        EXPECT_THROWS(smx_gm_exchange_get_param(&exchange, ALL(out), &written, type),
                      SMX_GM_UNINITIALIZED_KEY);
        EXPECT_RUNS(smx_gm_exchange_set_param(&exchange, params[type - 1].bytes,
                                              params[type - 1].len, type));
    }
    EXPECT(smx_gm_exchange_is_initialized(&exchange));
    for (uint8_t type = 1; type <= 8; type++) {
        EXPECT_RUNS(smx_gm_exchange_get_param(&exchange, ALL(out), &written, type));
        EXPECT(written == params[type - 1].len);
        EXPECT_BYTES(out, params[type - 1].bytes, written);
    }
}

static void check_exchange(const vector_record *record)
{
    uint8_t expected[32], out[33];
    smx_gm_context context;
    memcpy(expected, vector_bytes(record, "key").bytes, 16);
    from_hex(expected + 16, "79391A21FA6CB72AE8754EC21AD8B703");
    smx_gm_context_init(&context, NULL);
    EXPECT_RUNS(smx_gm_exchange_new(&exchange, &context, ALL(ids)));
    for (uint8_t mode = 0; mode < 2; mode++) {
        set_all(record, mode == 1);
        for (size_t len = 0; len <= 33; len++) {
            bool allowed = len == 8 || len == 16 || len == 32;
            EXPECT_THROWS(smx_gm_exchange_derive(&exchange, out, len, mode),
                          allowed ? SMX_GM_OK : SMX_GM_ILLEGAL_VALUE);
            EXPECT_BYTES(out, expected, allowed ? len : 0);
        }
        EXPECT_RUNS(smx_gm_exchange_derive(&exchange, out, 16, !mode));
        EXPECT(memcmp(out, expected, 16) != 0);
    }
    EXPECT_THROWS(smx_gm_exchange_derive(&exchange, out, 16, 2), SMX_GM_ILLEGAL_VALUE);
    EXPECT_THROWS(smx_gm_exchange_derive(&exchange, NULL, 16, 1), SMX_GM_NULL_POINTER);

    for (uint8_t type = 4; type <= 5; type++) { /* a private key that is not its public one's */
        EXPECT_RUNS(smx_gm_exchange_set_param(&exchange, SOME_BYTES, 32, type));
        EXPECT_THROWS(smx_gm_exchange_derive(&exchange, out, 16, 1), SMX_GM_ILLEGAL_VALUE);
        set_all(record, true);
    }

    /* With P = -[x-bar]R for the peer's point R, the shared point is infinity. Here R is B's, and
     * the scalar is n - x-bar * r_b. */
    smx_gm_key public_key, private_key;
    uint8_t point[64];
    size_t written;
    from_hex(out, "A80E9358879ED4186D726070054E43B339A056D2027A46E8A4107D19C6D8DCFF");
    make_sm2_keys(&public_key, &private_key, NULL, out);
    EXPECT_RUNS(smx_gm_key_get_w(&public_key, ALL(point), &written));
    EXPECT_RUNS(smx_gm_exchange_set_param(&exchange, ALL(point), 6));
    EXPECT_THROWS(smx_gm_exchange_derive(&exchange, out, 16, 1), SMX_GM_ILLEGAL_VALUE);

    smx_gm_context_deselect(&context);
    EXPECT(smx_gm_exchange_is_initialized(&exchange));
    smx_gm_context_reset(&context);
    EXPECT(!smx_gm_exchange_is_initialized(&exchange));
    EXPECT(memmem(&exchange, sizeof exchange, field_of(record, "d", true).bytes, 8) == NULL);
    EXPECT_FILLED(ids, 0, sizeof ids);
    smx_gm_exchange_wipe(&exchange);
}

TEST(both_sides_agree_on_the_standards_key)
{
    for_each_vector("sm2_exchange", check_exchange);
}

TEST(a_parameter_has_its_length_and_must_be_a_key)
{
    static const uint8_t zeros[8192];
    size_t written;
    EXPECT_RUNS(smx_gm_exchange_new(&exchange, NULL, ALL(ids)));
    for (uint8_t type = 0; type <= 9; type++) {
        static const size_t lens[] = {0, 1, 31, 32, 33, 64, 65, 8191, 8192};
        for (size_t i = 0; i < SMX_COUNT(lens); i++) {
            bool is_id = (type == 1 || type == 2) && lens[i] != 0 && lens[i] != 8192;
            EXPECT_THROWS(smx_gm_exchange_set_param(&exchange, zeros, lens[i], type),
                          is_id || (type == 7 && lens[i] == 32) ? SMX_GM_OK : SMX_GM_ILLEGAL_VALUE);
        }
    }
    EXPECT_THROWS(smx_gm_exchange_set_param(&exchange, NULL, 1, 1), SMX_GM_NULL_POINTER);
    EXPECT_THROWS(smx_gm_exchange_get_param(&exchange, NULL, 0, &written, 0), SMX_GM_ILLEGAL_VALUE);
    EXPECT_THROWS(smx_gm_exchange_get_param(&exchange, NULL, 0, &written, 9), SMX_GM_ILLEGAL_VALUE);
    EXPECT_THROWS(smx_gm_exchange_get_param(&exchange, NULL, 0, &written, 2), SMX_GM_OUT_OF_BOUNDS);
    EXPECT(written == 8191);
    EXPECT_RUNS(smx_gm_exchange_new(&exchange, NULL, ids, 33));
    EXPECT_THROWS(smx_gm_exchange_set_param(&exchange, zeros, 17, 2), SMX_GM_NO_RESOURCE);
}
