/* The command looks at the characters of a key only to ask whether each is a digit. The library
 * decodes them, and has its own check. */
#include "cli/hex.h"
#include "sm3/sm3.h"
#include "support/constant_time.h"

static void classify(void)
{
    char text[32];
    bool verdicts[sizeof text];
    make_secret(text, sizeof text);
    smx_sm3((uint8_t *)text, text, sizeof text); /* every path must pass through a kernel */
    for (size_t i = 0; i < sizeof text; i++)
        verdicts[i] = hex_is_digit(text[i]);
    expect_secret(verdicts, sizeof verdicts);
}

int main(void)
{
    const secret_path path = {"hex digits", &smx_sm3_family, classify};
    return check_secret_paths(&path, 1);
}
