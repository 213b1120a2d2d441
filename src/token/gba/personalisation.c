/* The parameters that install an ADF: how a host writes them, and what the card makes of them. */
#include "token/card/crypto/hash.h"
#include "token/gba/adf.h"
#include "token/gp/ber.h"

#define MAX_JUMP ((UINT64_C(1) << 43) - 1)

/* The IMPI follows. */
typedef struct {
    uint8_t format;
    smx_milenage_key key;
    uint8_t pin[SMX_USIM_PIN_LEN], adm[SMX_USIM_PIN_LEN];
    uint8_t grant_count, naf_count, max_jump[SMX_AKA_SQN_LEN], impi_len;
} fixed_part;

_Static_assert(sizeof(fixed_part) + SMX_USIM_MAX_IMPI_LEN == SMX_USIM_MAX_PARAMETERS_LEN &&
                   _Alignof(fixed_part) == 1,
               "the layout is that of the bytes");

static bool are_in_range(unsigned grant_count, unsigned naf_count, uint64_t max_jump)
{
    return grant_count <= SMX_USIM_MAX_RECORDS && naf_count != 0 &&
           naf_count <= SMX_USIM_MAX_RECORDS && max_jump <= MAX_JUMP;
}

smx_status smx_usim_parameters(uint8_t *out, size_t capacity, size_t *written,
                               const smx_usim_profile *profile)
{
    *written = 0;
    if (!are_in_range(profile->grant_count, profile->naf_count, profile->max_jump))
        return SMX_ERR_ARGUMENT;
    if (profile->impi_len > SMX_USIM_MAX_IMPI_LEN)
        return SMX_ERR_INPUT_TOO_LONG;
    *written = sizeof(fixed_part) + profile->impi_len;
    if (capacity < *written)
        return SMX_ERR_BUFFER_TOO_SMALL;

    fixed_part *fixed = (fixed_part *)out;
    fixed->format = SMX_ADF_FORMAT;
    fixed->key = profile->key;
    memcpy(fixed->pin, profile->pin, sizeof fixed->pin);
    memcpy(fixed->adm, profile->adm, sizeof fixed->adm);
    fixed->grant_count = profile->grant_count;
    fixed->naf_count = profile->naf_count;
    for (size_t i = 0; i < sizeof fixed->max_jump; i++)
        fixed->max_jump[i] = (uint8_t)(profile->max_jump >> (40 - 8 * i));
    fixed->impi_len = (uint8_t)profile->impi_len;
    smx_copy(out + sizeof *fixed, profile->impi, profile->impi_len);
    return SMX_OK;
}

static bool starts_with(const smx_aid *aid, smx_aid prefix)
{
    return aid->len >= prefix.len && memcmp(aid->bytes, prefix.bytes, prefix.len) == 0;
}

static bool can_run_gba(const smx_card_algorithms *table)
{
    return (smx_usable_algorithms(table)->ciphers & SMX_CARD_AES) != 0 &&
           smx_has_hash(table, SMX_HASH_SHA1) && smx_has_hash(table, SMX_HASH_SHA256);
}

static smx_sw write_files(const smx_adf *adf, smx_span impi)
{
    uint8_t content[SMX_USIM_RECORD_LEN] = {0};
    content[smx_adf_services_len(adf) - 1] = smx_adf_gba_bit(adf);
    SMX_TRY(smx_adf_write(adf, SMX_ADF_SERVICES, content, smx_adf_services_len(adf)));
    if (impi.len == 0)
        return SMX_SW_OK;
    smx_der_writer writer = SMX_DER_WRITER(content);
    smx_ber_put(&writer, SMX_UICC_TAG_FIRST, impi.bytes, impi.len);
    return smx_adf_write(adf, SMX_ADF_IMPI, content, writer.len);
}

uint16_t smx_adf_install(smx_applet_call *call, const uint8_t *parameters, size_t len)
{
    const smx_entry *entry = smx_running_entry(call);
    const fixed_part *fixed = (const fixed_part *)parameters;
    bool is_isim = starts_with(&entry->aid, (smx_aid)SMX_ISIM_AID_PREFIX);
    if (!can_run_gba(smx_applet_algorithms(call)))
        return SMX_SW_NOT_SUPPORTED;
    if (!(is_isim || starts_with(&entry->aid, (smx_aid)SMX_USIM_AID_PREFIX)) ||
        len < sizeof *fixed || fixed->format != SMX_ADF_FORMAT ||
        len - sizeof *fixed != fixed->impi_len || fixed->impi_len > SMX_USIM_MAX_IMPI_LEN ||
        (fixed->impi_len != 0) != is_isim ||
        !are_in_range(fixed->grant_count, fixed->naf_count, smx_load_be48(fixed->max_jump)))
        return SMX_SW_BAD_VALUE;

    smx_adf adf = {call,
                   entry->serial,
                   {SMX_ADF_FORMAT, is_isim, .grant_count = fixed->grant_count,
                    .naf_count = fixed->naf_count}};
    memcpy(adf.head.max_jump, fixed->max_jump, sizeof fixed->max_jump);
    SMX_TRY(smx_adf_put_head(&adf));
    SMX_TRY(smx_adf_put(&adf, SMX_ADF_SUBSCRIBER, &fixed->key, sizeof fixed->key));
    SMX_TRY(smx_adf_set_secret(&adf, SMX_ADF_PIN, fixed->pin));
    SMX_TRY(smx_adf_set_secret(&adf, SMX_ADF_ADM, fixed->adm));
    return write_files(&adf, (smx_span){parameters + sizeof *fixed, fixed->impi_len});
}
