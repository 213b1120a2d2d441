/* The layout of AKA's tokens, and the one step of it that only a card takes. */
#ifndef SMX_TOKEN_GBA_PROTOCOL_H
#define SMX_TOKEN_GBA_PROTOCOL_H

#include <smx/gba_network.h>

/* AUTN is SQN xor AK, AMF and a MAC. AUTS has no AMF. */
enum {
    SMX_AKA_RAND_LEN = 16,
    SMX_AKA_SQN_LEN = 6,
    SMX_AKA_AMF_LEN = 2,
    SMX_AKA_MAC_LEN = 8,
    SMX_AKA_AUTS_LEN = SMX_AKA_SQN_LEN + SMX_AKA_MAC_LEN,
    SMX_AKA_AUTN_LEN = SMX_AKA_AUTS_LEN + SMX_AKA_AMF_LEN
};

SMX_MUST_USE smx_status smx_aka_make_auts(const smx_card_algorithms *algorithms,
                                          const smx_milenage_key *key,
                                          uint8_t auts[SMX_AKA_AUTS_LEN], const uint8_t rand[16],
                                          const uint8_t sqn[SMX_AKA_SQN_LEN]);

/* Gives the vector that `autn` came from and its sequence number, or SMX_ERR_BAD_TAG. */
SMX_MUST_USE smx_status smx_aka_open_autn(const smx_card_algorithms *algorithms,
                                          const smx_milenage_key *key, smx_gba_vector *vector,
                                          uint8_t sqn[SMX_AKA_SQN_LEN], const uint8_t rand[16],
                                          const uint8_t autn[SMX_AKA_AUTN_LEN]);

#endif
