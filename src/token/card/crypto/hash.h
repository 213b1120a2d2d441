/* One stream for SM3 and the platform's hashes, plain or as HMAC. */
#ifndef SMX_TOKEN_CARD_CRYPTO_HASH_H
#define SMX_TOKEN_CARD_CRYPTO_HASH_H

#include <smx/sm3.h>

#include "token/card/crypto/algorithms.h"

enum {
    SMX_MAX_DIGEST_LEN = 64,
    SMX_HMAC_LEN = 32 /* of those that GM/T 0017 offers */
};

typedef struct {
    uint8_t kind; /* smx_hash_kind */
    bool is_hmac;
    bool failed;
    union {
        smx_sm3_ctx sm3;
        smx_hmac_sm3_ctx hmac_sm3;
        smx_card_hash_ctx platform;
    };
} smx_hash_stream;

size_t smx_digest_len(smx_hash_kind kind);

bool smx_has_hash(const smx_card_algorithms *table, smx_hash_kind kind);

/* `kind` is one that the platform has. Finishing wipes the stream, and gives 6F00 if the platform
 * failed at any step. */
void smx_hash_start_on(const smx_card_algorithms *platform, smx_hash_stream *stream,
                       smx_hash_kind kind);
void smx_hash_absorb_on(const smx_card_algorithms *platform, smx_hash_stream *stream,
                        smx_span data);
SMX_MUST_USE smx_sw smx_hash_finish_on(const smx_card_algorithms *platform, smx_hash_stream *stream,
                                       uint8_t *digest);

/* Both ends take the same key. */
void smx_hmac_start_on(const smx_card_algorithms *platform, smx_hash_stream *stream,
                       smx_hash_kind kind, smx_span key);
SMX_MUST_USE smx_sw smx_hmac_finish_on(const smx_card_algorithms *platform, smx_hash_stream *stream,
                                       uint8_t *tag, smx_span key);

/* The same on the platform of a command. */
#define smx_hash_start(call, ...) smx_hash_start_on((call)->algorithms, __VA_ARGS__)
#define smx_hash_absorb(call, ...) smx_hash_absorb_on((call)->algorithms, __VA_ARGS__)
#define smx_hash_finish(call, ...) smx_hash_finish_on((call)->algorithms, __VA_ARGS__)
#define smx_hmac_start(call, ...) smx_hmac_start_on((call)->algorithms, __VA_ARGS__)
#define smx_hmac_finish(call, ...) smx_hmac_finish_on((call)->algorithms, __VA_ARGS__)

#endif
