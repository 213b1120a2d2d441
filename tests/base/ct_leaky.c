/* Leaks on purpose. The constant-time check must catch each of these, or it proves nothing. */
#include "sm3/sm3.h"
#include "support/constant_time.h"

static volatile uint8_t table[256];

/* The secret passes through a kernel first, as a real one would. */
static uint8_t secret_byte(void)
{
    uint8_t digest[32];
    make_secret(digest, sizeof digest);
    smx_sm3(digest, digest, sizeof digest);
    return digest[0];
}

static void branch_on_secret(void)
{
    if (secret_byte() & 1)
        table[0] = 1;
}

static void index_by_secret(void)
{
    table[0] = table[secret_byte()];
}

int main(int argc, char **argv)
{
    bool branch = argc > 1 && strcmp(argv[1], "branch") == 0;
    const secret_path path = {"leak", &smx_sm3_family, branch ? branch_on_secret : index_by_secret};
    return check_secret_paths(&path, 1);
}
