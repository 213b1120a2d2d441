/* The algorithms outside the SM family that other tools encrypt key files with. */
#ifndef SMX_CLI_FOREIGN_H
#define SMX_CLI_FOREIGN_H

#include <smx/key_file.h>

/* NULL in a build without libcrypto. */
const smx_foreign_algorithms *foreign_algorithms(void);

#endif
