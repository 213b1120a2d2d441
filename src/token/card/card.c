/* A token's first records, and the life of a connection. */
#include "token/card/card.h"

#include "base/secret.h"
#include "token/card/handlers.h"

#define KNOWN_OPTIONS (SMX_CARD_LEGACY | SMX_CARD_SIGNING_KEY_DECRYPTS)

static bool is_usable(const smx_card_platform *platform)
{
    for (size_t i = 0; i < SMX_COUNT(platform->reserved); i++) {
        if (platform->reserved[i] != NULL)
            return false;
    }
    return platform->store.functions != NULL && platform->store_key != NULL &&
           (platform->applets == NULL || smx_applet_hooks_of(platform) != NULL);
}

static smx_sw write_first_records(smx_records *records, const uint8_t device_key[16],
                                  uint32_t options)
{
    static const uint8_t no_serial_yet[4];
    bool occupied;
    smx_record_id any = {{0}};
    SMX_TRY(smx_records_begin_writing(records));
    SMX_TRY(smx_records_seek(records, &occupied, &any, 0));
    if (occupied)
        return smx_records_outcome(records, SMX_ERR_TOKEN_EXISTS);

    SMX_TRY(smx_card_device_create(records, options));
    SMX_TRY(smx_card_device_key_create(records, device_key));
    SMX_TRY(smx_record_put(records, smx_record_id_of(SMX_THE_DEVICE, SMX_PART_LAST_SERIAL, 0),
                           no_serial_yet, sizeof no_serial_yet));
    return smx_records_commit(records);
}

smx_status smx_card_format(const smx_card_platform *platform, const uint8_t device_key[16],
                           uint32_t options)
{
    static const uint8_t customary_key[] = "1234567812345678";
    if (!is_usable(platform) || (options & ~KNOWN_OPTIONS) != 0)
        return SMX_ERR_ARGUMENT;

    smx_records records;
    smx_records_init(&records, platform);
    if (write_first_records(&records, device_key != NULL ? device_key : customary_key, options) !=
        SMX_SW_OK)
        smx_records_rollback(&records);
    smx_status status = records.failure;
    SMX_WIPE(records);
    return status;
}

size_t smx_card_size(void)
{
    return sizeof(smx_card);
}

/* Every token has the device's three records. If some are sound, the others are damaged; if none
 * is, the store or its key is somebody else's. */
static smx_status check_store(smx_card *card)
{
    static const uint8_t parts[] = {SMX_PART_HEAD, SMX_PART_SECRET, SMX_PART_LAST_SERIAL};
    smx_records *records = &card->records;
    size_t sound = 0;
    for (size_t i = 0; i < SMX_COUNT(parts); i++) {
        size_t len;
        smx_status status =
            smx_record_try(records, &len, smx_record_id_of(SMX_THE_DEVICE, parts[i], 0));
        if (status == SMX_OK)
            sound++;
        else if (status != SMX_ERR_NOT_FOUND && status != SMX_ERR_BAD_TAG)
            return status;
    }
    if (sound < SMX_COUNT(parts))
        return sound == 0 ? SMX_ERR_STORE_FOREIGN : SMX_ERR_STORE_DAMAGED;
    if (smx_card_device_options(records, &card->options) != SMX_SW_OK)
        return records->failure;
    return (card->options & ~KNOWN_OPTIONS) != 0 ? SMX_ERR_STORE_NEWER : SMX_OK;
}

smx_status smx_card_open(smx_card **card, void *memory, size_t size,
                         const smx_card_platform *platform)
{
    *card = NULL;
    if (memory == NULL || (uintptr_t)memory % _Alignof(smx_card) != 0 || !is_usable(platform))
        return SMX_ERR_ARGUMENT;
    if (size < sizeof(smx_card))
        return SMX_ERR_BUFFER_TOO_SMALL;

    smx_card *opened = memset(memory, 0, sizeof(smx_card));
    opened->generation = 1;
    smx_records_init(&opened->records, platform);
    const smx_applet_hooks *applets = smx_applet_hooks_of(platform);
    smx_status status = applets != NULL ? applets->start(opened, size) : SMX_OK;
    if (status == SMX_OK)
        status = check_store(opened);
    smx_records_rollback(&opened->records);
    if (status == SMX_OK)
        *card = opened;
    else
        SMX_WIPE(*opened);
    return status;
}

smx_status smx_card_failure(const smx_card *card)
{
    return card->records.failure;
}

const uint8_t *smx_card_atr(size_t *len)
{
    /* T=1 alone, with extended lengths, and "SMTOKEN" as the issuer's data. */
    static const uint8_t atr[] = {0x3B, 0x8D, 0x01, 0x80, 0x73, 0x90, 0x01, 0x40, 0x57,
                                  'S',  'M',  'T',  'O',  'K',  'E',  'N',  0xBC};
    *len = sizeof atr;
    return atr;
}

static void reset_applets(smx_card *card)
{
    const smx_applet_hooks *applets = smx_applet_hooks_of(&card->records.platform);
    if (applets != NULL)
        applets->reset(card);
}

void smx_card_reset(smx_card *card)
{
    reset_applets(card);
    SMX_WIPE(card->volatile_state);
}

void smx_card_wipe(smx_card *card)
{
    if (card == NULL)
        return;
    reset_applets(card);
    SMX_WIPE(*card);
}
