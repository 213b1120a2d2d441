/* Opening a channel, on the host. */
#include "token/gp/host.h"

enum {
    POINT_LEN = SMX_SM2_POINT_UNCOMPRESSED,
    MAX_OFFER_LEN = 96 + SMX_SCP11_MAX_ID_LEN
};

/* The reply to INITIALIZE UPDATE. */
typedef struct {
    uint8_t diversification[10], version, protocol;
    uint8_t sequence[2], challenge[6], cryptogram[SMX_CRYPTOGRAM_LEN];
} card_hello;

static smx_status greet(smx_gp_host *host, card_hello *hello, smx_challenges *challenges,
                        uint8_t version)
{
    smx_host_reply reply;
    SMX_CHECK(smx_random(smx_host_of(host)->rng, challenges->host, sizeof challenges->host));
    /* It is about to be sent. */
    smx_declassify(challenges->host, sizeof challenges->host);
    SMX_CHECK(smx_host_command(host, &reply,
                               (smx_gp_header){SMX_GP_INS_INITIALIZE_UPDATE, version, 0},
                               challenges->host, sizeof challenges->host));
    if (reply.len != sizeof *hello)
        return SMX_ERR_BAD_REPLY;
    memcpy(hello, reply.bytes, sizeof *hello);
    memcpy(challenges->sequence, hello->sequence, sizeof hello->sequence);
    memcpy(challenges->card, hello->challenge, sizeof hello->challenge);
    return hello->protocol == SMX_SCP02 && (version == 0 || hello->version == version)
               ? SMX_OK
               : SMX_ERR_BAD_REPLY;
}

static smx_status open_scp02(smx_gp_host *host, const smx_gp_key_set *keys, smx_gp_level level,
                             smx_gp_scp02_option option)
{
    smx_channel *channel = &smx_host_of(host)->channel;
    smx_challenges challenges;
    card_hello hello;
    uint8_t cards[SMX_CRYPTOGRAM_LEN], own[SMX_CRYPTOGRAM_LEN];
    if ((level != SMX_GP_PLAIN && level != SMX_GP_MAC && level != SMX_GP_MAC_AND_ENCRYPTION) ||
        (option != SMX_GP_SCP02_15 && option != SMX_GP_SCP02_05))
        return SMX_ERR_ARGUMENT;
    SMX_CHECK(greet(host, &hello, &challenges, keys->version));

    smx_scp02_start(channel, keys, challenges.sequence, option);
    smx_scp02_cryptograms(channel, cards, own, &challenges);
    smx_status status = SMX_ERR_BAD_CRYPTOGRAM;
    if (smx_check_tag(cards, hello.cryptogram, sizeof cards) == SMX_OK) {
        /* It is about to be sent. */
        smx_declassify(own, sizeof own);
        status = smx_host_command(host, NULL,
                                  (smx_gp_header){SMX_GP_INS_AUTHENTICATE, (uint8_t)level, 0}, own,
                                  sizeof own);
    }
    SMX_WIPE(cards);
    SMX_WIPE(own);
    channel->level = level;
    return status;
}

smx_status smx_gp_scp02_open(smx_gp_host *host, const smx_gp_key_set *keys, smx_gp_level level,
                             smx_gp_scp02_option option)
{
    smx_host_close(host, SMX_OK);
    smx_status status = open_scp02(host, keys, level, option);
    return status == SMX_OK ? SMX_OK : smx_host_close(host, status);
}

static smx_status present_certificates(smx_gp_host *host, const smx_gp_scp11 *how)
{
    smx_status status;
    smx_der row = smx_der_open(&status, how->certificates, how->certificates_len);
    do {
        smx_span der = smx_certificate_take(&row);
        SMX_CHECK(status);
        for (size_t at = 0, len; at < der.len; at += len) {
            len = smx_min(der.len - at, SMX_APDU_MAX_SHORT_DATA_LEN);
            smx_gp_header header = {
                SMX_GP_INS_SECURITY_OPERATION,
                at + len < der.len ? how->ca_version | SMX_GP_MORE : how->ca_version,
                row.len != 0 ? SMX_GP_CA_KEY_ID | SMX_GP_MORE : SMX_GP_CA_KEY_ID};
            SMX_CHECK(smx_host_command(host, NULL, header, der.bytes + at, len));
        }
    } while (row.len != 0);
    return SMX_OK;
}

static smx_status give_scalar(void *key, uint8_t *out, size_t len)
{
    return len == SMX_SM2_PRIVATE_KEY_LEN ? smx_sm2_private_key_to_bytes(key, out) : SMX_ERR_RANDOM;
}

static smx_status start_exchange(smx_sm2_exchange *exchange, uint8_t point[POINT_LEN],
                                 const smx_gp_scp11 *how, const smx_rng *rng)
{
    smx_span id = smx_scp11_id((smx_span){how->host_id, how->host_id_len});
    if (how->host_key != NULL)
        return smx_sm2_exchange_start(exchange, point, SMX_SM2_INITIATOR, how->host_key, id.bytes,
                                      id.len, rng);

    /* In SCP11b one new key is both the static and the ephemeral one. */
    smx_sm2_private_key key;
    smx_status status = smx_sm2_private_key_generate(&key, rng);
    if (status == SMX_OK)
        status = smx_sm2_exchange_start(exchange, point, SMX_SM2_INITIATOR, &key, id.bytes, id.len,
                                        &(smx_rng){give_scalar, &key});
    smx_sm2_private_key_wipe(&key);
    return status;
}

static smx_status agree(smx_gp_host *host, smx_sm2_exchange *exchange, const smx_gp_scp11 *how)
{
    smx_host *self = smx_host_of(host);
    uint8_t point[POINT_LEN], data[MAX_OFFER_LEN];
    smx_der_writer writer = SMX_DER_WRITER(data);
    smx_scp11_offer offer = {
        how->level, how->host_key != NULL, {how->host_id, how->host_id_len}, point};
    smx_gp_header header = {SMX_GP_INS_INTERNAL_AUTHENTICATE, how->version, SMX_GP_SCP11B_KEY_ID};
    if (offer.is_mutual) {
        header = (smx_gp_header){SMX_GP_INS_AUTHENTICATE, how->version, SMX_GP_SCP11A_KEY_ID};
        SMX_CHECK(present_certificates(host, how));
    }
    smx_host_reply reply;
    SMX_CHECK(start_exchange(exchange, point, how, self->rng));
    /* It is about to be sent. */
    smx_declassify(point, sizeof point);
    smx_scp11_offer_write(&writer, &offer);
    SMX_CHECK(smx_host_command(host, &reply, header, data, writer.len));

    bool failed;
    smx_ber all = smx_ber_open(&failed, reply.bytes, reply.len);
    smx_scp11_peer card = {how->card_key,
                           {how->card_id, how->card_id_len},
                           smx_ber_exactly(smx_ber_get(&all, SMX_TAG_EPHEMERAL_KEY), POINT_LEN)};
    smx_span card_key = {reply.bytes, reply.len - all.len};
    const uint8_t *receipt =
        smx_ber_exactly(smx_ber_get(&all, SMX_TAG_RECEIPT), SMX_SCP11_RECEIPT_LEN);
    if (!smx_ber_end(&all))
        return SMX_ERR_BAD_REPLY;
    SMX_CHECK(smx_scp11_start(&self->channel, exchange, &card, how->level,
                              (smx_span){data, writer.len}, card_key));
    return smx_check_tag(self->channel.chain, receipt, SMX_SCP11_RECEIPT_LEN) == SMX_OK
               ? SMX_OK
               : SMX_ERR_BAD_CRYPTOGRAM;
}

smx_status smx_gp_scp11_open(smx_gp_host *host, const smx_gp_scp11 *how)
{
    if ((how->level != SMX_GP_MAC && how->level != SMX_GP_MAC_AND_ENCRYPTION) ||
        how->card_key == NULL || how->ca_version > INT8_MAX ||
        (how->host_id_len == 0) != (how->card_id_len == 0) ||
        how->host_id_len > SMX_SCP11_MAX_ID_LEN || how->card_id_len > SMX_SCP11_MAX_ID_LEN)
        return smx_host_close(host, SMX_ERR_ARGUMENT);
    smx_host_close(host, SMX_OK);
    smx_sm2_exchange exchange;
    smx_status status = agree(host, &exchange, how);
    smx_sm2_exchange_wipe(&exchange);
    return status == SMX_OK ? SMX_OK : smx_host_close(host, status);
}
