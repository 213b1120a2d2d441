/* One stream for SM3 and the platform's hashes, plain or as HMAC. */
#ifndef SMX_TOKEN_CARD_CRYPTO_HASH_H
#define SMX_TOKEN_CARD_CRYPTO_HASH_H

#include <smx/sm3.h>

#include "token/card/crypto/algorithms.h"

enum {
    SMX_MAX_DIGEST_LEN = 32,
    SMX_HMAC_LEN = 32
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

/* `kind` is one that the card offers. Finishing wipes the stream, and gives 6F00 if the platform
 * failed at any step. */
void smx_hash_start(const smx_card_call *call, smx_hash_stream *stream, smx_hash_kind kind);
void smx_hash_absorb(const smx_card_call *call, smx_hash_stream *stream, smx_span data);
SMX_MUST_USE smx_sw smx_hash_finish(const smx_card_call *call, smx_hash_stream *stream,
                                    uint8_t *digest);

/* Both ends take the same key. */
void smx_hmac_start(const smx_card_call *call, smx_hash_stream *stream, smx_hash_kind kind,
                    smx_span key);
SMX_MUST_USE smx_sw smx_hmac_finish(const smx_card_call *call, smx_hash_stream *stream,
                                    uint8_t tag[SMX_HMAC_LEN], smx_span key);

#endif
