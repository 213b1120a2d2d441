/* The network's side of GBA_U (3GPP TS 33.220), and the MILENAGE functions (TS 35.206) that both
 * sides use. AES, SHA-1 and SHA-256 come from a table such as that of <smx/libcrypto.h>; without
 * them a function gives SMX_ERR_UNSUPPORTED_ALGORITHM. A failure leaves zeros in the outputs, which
 * must not overlap the inputs. */
#ifndef SMX_GBA_NETWORK_H
#define SMX_GBA_NETWORK_H

#include <smx/card_algorithms.h>

SMX_BEGIN_DECLS

/* A subscriber's secrets. Wipe these structures with smx_wipe. */
typedef struct {
    uint8_t k[16], opc[16];
} smx_milenage_key;

/* From the operator's OP, where OPc is not at hand. */
SMX_API SMX_MUST_USE smx_status smx_milenage_key_from_op(const smx_card_algorithms *algorithms,
                                                         smx_milenage_key *key, const uint8_t k[16],
                                                         const uint8_t op[16]);

/* f1 and f1*. */
SMX_API SMX_MUST_USE smx_status smx_milenage_f1(const smx_card_algorithms *algorithms,
                                                const smx_milenage_key *key, uint8_t mac_a[8],
                                                uint8_t mac_s[8], const uint8_t rand[16],
                                                const uint8_t sqn[6], const uint8_t amf[2]);

/* f2, f3, f4, f5 and f5*. */
typedef struct {
    uint8_t res[8], ck[16], ik[16], ak[6], resync_ak[6];
} smx_milenage_values;

SMX_API SMX_MUST_USE smx_status smx_milenage_f2345(const smx_card_algorithms *algorithms,
                                                   const smx_milenage_key *key,
                                                   smx_milenage_values *values,
                                                   const uint8_t rand[16]);

/* What both sides hold after bootstrapping. */
typedef struct {
    uint8_t ks[32], rand[16];
} smx_gba_session;

/* The card gets `session.rand` and `autn`, and must answer with `xres`. Both are in GBA_U's form,
 * which a card refuses for ordinary authentication. */
typedef struct {
    smx_gba_session session;
    uint8_t autn[16], xres[8];
} smx_gba_vector;

/* `rand` is fresh from a generator. The upper 43 bits of `sqn` must exceed those of every earlier
 * one that had the same lower 5. */
SMX_API SMX_MUST_USE smx_status smx_gba_make_vector(const smx_card_algorithms *algorithms,
                                                    const smx_milenage_key *key,
                                                    smx_gba_vector *vector, const uint8_t rand[16],
                                                    const uint8_t sqn[6], const uint8_t amf[2]);

/* Reads the card's highest sequence number from the AUTS with which it refused `rand`, or gives
 * SMX_ERR_BAD_TAG. */
SMX_API SMX_MUST_USE smx_status smx_gba_resynchronize(const smx_card_algorithms *algorithms,
                                                      const smx_milenage_key *key, uint8_t sqn[6],
                                                      const uint8_t rand[16],
                                                      const uint8_t auts[14]);

typedef struct {
    uint8_t external[32]; /* Ks_ext_NAF, which the terminal gets */
    uint8_t internal[32]; /* Ks_int_NAF, which stays in the card */
} smx_gba_naf_keys;

/* A NAF_ID is the NAF's domain name and the 5 bytes of a Ua security protocol identifier. It and
 * the IMPI have 1 to 65535 bytes: SMX_ERR_INPUT_TOO_SHORT or SMX_ERR_INPUT_TOO_LONG. */
SMX_API SMX_MUST_USE smx_status smx_gba_derive(const smx_card_algorithms *algorithms,
                                               const smx_gba_session *session,
                                               smx_gba_naf_keys *keys, const uint8_t *impi,
                                               size_t impi_len, const uint8_t *naf_id,
                                               size_t naf_id_len);

SMX_END_DECLS
#endif
