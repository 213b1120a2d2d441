/* The applet: from a command to its handler. */
#include "token/gba/adf.h"

static const struct {
    uint8_t ins;
    smx_adf_handler *handler;
} commands[] = {
    {SMX_UICC_SELECT, smx_usim_select_file},
    {SMX_UICC_VERIFY, smx_usim_verify},
    {SMX_UICC_RESET_RETRY_COUNTER, smx_usim_reset_retry_counter},
    {SMX_UICC_READ_BINARY, smx_usim_read_binary},
    {SMX_UICC_UPDATE_BINARY, smx_usim_update_binary},
    {SMX_UICC_READ_RECORD, smx_usim_read_record},
    {SMX_UICC_UPDATE_RECORD, smx_usim_update_record},
    {SMX_UICC_DEACTIVATE, smx_usim_set_activation},
    {SMX_UICC_ACTIVATE, smx_usim_set_activation},
    {SMX_UICC_AUTHENTICATE, smx_usim_authenticate},
};

static uint16_t process(smx_applet_call *call, const smx_applet_command *command)
{
    if (command->cla != SMX_CLA_INTERINDUSTRY)
        return SMX_SW_BAD_CLA;
    for (size_t i = 0; i < SMX_COUNT(commands); i++) {
        if (commands[i].ins == command->ins) {
            smx_adf adf;
            SMX_TRY(smx_adf_open(&adf, call, smx_running_entry(call)->serial));
            return commands[i].handler(&adf, command);
        }
    }
    return SMX_SW_UNKNOWN_INS;
}

static uint16_t select_adf(smx_applet_call *call, const smx_applet_command *command)
{
    (void)command;
    smx_adf_describe(call);
    return SMX_SW_OK;
}

const smx_applet *smx_usim_applet(void)
{
    static const smx_applet applet = {.module = SMX_USIM_MODULE,
                                      .load_file = SMX_USIM_LOAD_FILE,
                                      .flags = SMX_APPLET_DEVICE_MANAGED,
                                      .session_size = sizeof(smx_adf_selection),
                                      .state_size = sizeof(smx_adf_rights),
                                      .install = smx_adf_install,
                                      .select = select_adf,
                                      .process = process};
    return &applet;
}
