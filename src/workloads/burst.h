#ifndef SMX_WORKLOADS_BURST_H
#define SMX_WORKLOADS_BURST_H

#include "workloads/workloads.h"

/* Sets up the shared keys, and WORKLOAD_BATCH jobs of each kind that seal `len` bytes. */
void burst_prepare_jobs(smx_cbc_hmac_job *cbc, smx_gcm_job *gcm, size_t len);

#endif
