/* INSTALL and DELETE. Every supplementary domain is the issuer's, so the hierarchy has two levels.
 */
#include "token/gp/domain.h"

static bool is_domain(const smx_entry *entry)
{
    return smx_entry_has(entry, SMX_GP_SECURITY_DOMAIN);
}

static smx_sw find_managed(smx_domain *domain, smx_entry *entry, const smx_aid *aid)
{
    SMX_TRY(smx_entry_by_aid(domain->call, entry, aid));
    return smx_domain_manages(domain, entry) && entry->serial != domain->card.issuer
               ? SMX_SW_OK
               : SMX_SW_CONDITIONS_NOT_MET;
}

static bool are_domain_privileges(uint32_t privileges)
{
    const uint32_t known = SMX_GP_MANDATED_DAP | SMX_GP_DELEGATED_MANAGEMENT |
                           SMX_GP_AUTHORIZED_MANAGEMENT,
                   both_managements = SMX_GP_DELEGATED_MANAGEMENT | SMX_GP_AUTHORIZED_MANAGEMENT;
    uint32_t dap = privileges & SMX_GP_MANDATED_DAP;
    return (privileges & ~known) == 0 && (privileges & both_managements) != both_managements &&
           (dap == SMX_GP_SECURITY_DOMAIN || dap == SMX_GP_DAP_VERIFICATION ||
            dap == SMX_GP_MANDATED_DAP);
}

/* An instance goes to its load file's domain; of one that is built in, to the installer. */
static smx_sw bind_load_file(smx_domain *domain, smx_entry *instance, const smx_applet *applet,
                             const smx_aid *aid)
{
    smx_entry load_file;
    instance->domain = smx_domain_number(domain, domain->self->serial);
    if (smx_applet_aid_equal(&applet->load_file, aid))
        return SMX_SW_OK;
    SMX_TRY(find_managed(domain, &load_file, aid));
    if (!smx_entry_is_load_file(&load_file) || applet == smx_gp_applet())
        return SMX_SW_NO_SUCH_OBJECT;
    instance->load_file = load_file.serial;
    instance->domain = load_file.domain;
    return SMX_SW_OK;
}

static smx_sw add_instance(smx_domain *domain, const smx_gp_request *request)
{
    const smx_applet *applet = smx_applet_of(domain->call, &request->module);
    smx_entry instance = {.life = request->operation == SMX_GP_INSTALL ? SMX_GP_SELECTABLE
                                                                       : SMX_GP_INSTALLED,
                          .privileges = request->privileges,
                          .aid = request->aid,
                          .module = request->module};
    if (applet == NULL)
        return SMX_SW_NO_SUCH_OBJECT;
    if (applet == smx_gp_applet() ? !are_domain_privileges(request->privileges)
                                  : request->privileges != 0)
        return SMX_SW_BAD_VALUE;
    if (applet == smx_gp_applet() && !domain->is_issuer)
        return SMX_SW_CONDITIONS_NOT_MET;
    SMX_TRY(bind_load_file(domain, &instance, applet, &request->load_file));
    return smx_entry_add(domain->call, &instance, request->parameters, request->parameters_len);
}

static smx_sw make_selectable(smx_domain *domain, const smx_gp_request *request)
{
    smx_entry entry;
    SMX_TRY(find_managed(domain, &entry, &request->aid));
    if (request->privileges != 0 && request->privileges != entry.privileges)
        return SMX_SW_BAD_VALUE;
    if (entry.life != SMX_GP_INSTALLED)
        return SMX_SW_CONDITIONS_NOT_MET;
    entry.life = SMX_GP_SELECTABLE;
    return smx_entry_put(domain->call, &entry);
}

static smx_sw extradite(smx_domain *domain, smx_gp_request *request)
{
    smx_entry entry, from, to;
    SMX_TRY(find_managed(domain, &entry, &request->aid));
    SMX_TRY(smx_domain_find(domain, &to, &request->domain));
    SMX_TRY(smx_domain_of(domain, &from, &entry));
    if (is_domain(&entry) || !smx_domain_accepts_content(&to))
        return SMX_SW_CONDITIONS_NOT_MET;
    request->old_domain = from.aid;
    entry.domain = smx_domain_number(domain, to.serial);
    return smx_entry_put(domain->call, &entry);
}

/* A domain goes only when it is empty, and a load file takes its instances only if asked to. */
static smx_sw delete_entry(smx_domain *domain, const smx_gp_request *request)
{
    smx_entry entry, other = {0};
    smx_sw sw;
    SMX_TRY(find_managed(domain, &entry, &request->aid));
    while ((sw = smx_entry_next(domain->call, &other)) == SMX_SW_OK) {
        if (other.domain != entry.serial && other.load_file != entry.serial)
            continue;
        if (is_domain(&entry) || request->operation != SMX_GP_DELETE_WITH_INSTANCES ||
            !smx_domain_manages(domain, &other))
            return SMX_SW_CONDITIONS_NOT_MET;
        SMX_TRY(smx_entry_delete(domain->call, other.serial));
    }
    SMX_TRY(smx_unless(sw, SMX_SW_NO_SUCH_OBJECT));
    return smx_entry_delete(domain->call, entry.serial);
}

static smx_sw carry_out(smx_domain *domain, smx_gp_request *request)
{
    switch (request->operation) {
    case SMX_GP_INSTALL:
    case SMX_GP_INSTALL_ONLY:
        return add_instance(domain, request);
    case SMX_GP_MAKE_SELECTABLE:
        return make_selectable(domain, request);
    case SMX_GP_EXTRADITE:
        return extradite(domain, request);
    default:
        return delete_entry(domain, request);
    }
}

static smx_sw manage(smx_domain *domain, uint8_t ins)
{
    smx_gp_operation operation = smx_operation_of((smx_gp_header){ins, domain->p1, domain->p2});
    smx_gp_request request;
    smx_span fields;
    if (operation == 0)
        return SMX_SW_BAD_P1_P2;
    if (!smx_request_parse(&request, &fields, operation, domain->data))
        return SMX_SW_BAD_VALUE;
    SMX_TRY(smx_domain_authorize(domain, &request, fields));
    if (operation == SMX_GP_LOAD)
        return smx_domain_begin_load(domain, &request);
    SMX_TRY(carry_out(domain, &request));
    return smx_domain_confirm(domain, &request);
}

smx_sw smx_domain_install(smx_domain *domain)
{
    return manage(domain, SMX_GP_INS_INSTALL);
}

smx_sw smx_domain_delete(smx_domain *domain)
{
    return manage(domain, SMX_GP_INS_DELETE);
}
