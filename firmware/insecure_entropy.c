/* A STAND-IN for a generator. The debugger or emulator reads its own /dev/urandom, so whoever runs
 * that knows every key that the card makes. */
#include "board.h"
#include "semihosting.h"

smx_status board_entropy(uint8_t *out, size_t len)
{
    static const char path[] = "/dev/urandom";
    const uintptr_t read_binary = 1;
    uintptr_t file = semihosting_call(SEMIHOSTING_OPEN,
                                      (uintptr_t[]){(uintptr_t)path, read_binary, sizeof path - 1});
    if (file == UINTPTR_MAX)
        return SMX_ERR_RANDOM;
    uintptr_t unread = semihosting_call(SEMIHOSTING_READ, (uintptr_t[]){file, (uintptr_t)out, len});
    semihosting_call(SEMIHOSTING_CLOSE, &file);
    return unread == 0 ? SMX_OK : SMX_ERR_RANDOM;
}
