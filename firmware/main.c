/* A token on a serial line. One that fails its self-test or cannot open its store stays silent. */
#include <smx/kernels.h>

#include "board.h"
#include "platform.h"
#include "serial_loop.h"
#include "startup.h"

int main(void)
{
    smx_card *card = NULL;
    board_init();
    smx_status status = smx_self_test();
    board_log("self-test status", status);
    if (status != SMX_OK)
        return 1;
    status = platform_open_card(&card);
    board_log("card status", status);
    if (status != SMX_OK)
        return 1;

    for (size_t deepest = 0;;) {
        serial_serve_frame(card);
        if (stack_used() > deepest) {
            deepest = stack_used();
            board_log("stack", deepest);
        }
    }
}
