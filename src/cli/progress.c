#include "cli/progress.h"

#include <stdio.h>
#include <unistd.h>

#include "cli/system.h"

static const double FIRST_DELAY_SECONDS = 0.3, REDRAW_SECONDS = 0.1;

static struct {
    const char *activity; /* NULL while there is nothing to show */
    uint64_t total, done;
    double began, next_draw;
    int width; /* of what is on the screen */
} line;

/* Pads with spaces rather than escape codes, which not every terminal has. */
static void show(const char *text, int width)
{
    (void)fprintf(stderr, "\r%-*s\r", line.width, text);
    (void)fflush(stderr);
    line.width = width;
}

static bool is_in_background(void)
{
    pid_t foreground = tcgetpgrp(STDERR_FILENO);
    return foreground > 0 && foreground != getpgrp();
}

static void draw(double now)
{
    char share[32] = "", text[96];
    double done = (double)line.done / 1e6, total = (double)line.total / 1e6;
    if (line.total >= line.done && line.total != 0)
        (void)snprintf(share, sizeof share, " of %.0f MB (%d%%)", total, (int)(100 * done / total));
    show(text, snprintf(text, sizeof text, "%s: %.0f MB%s, %.0f MB/s", line.activity, done, share,
                        done / (now - line.began)));
}

void progress_begin(const char *activity, uint64_t total)
{
    progress_end();
    if (!isatty(STDERR_FILENO))
        return;
    line.activity = activity;
    line.total = total;
    line.done = 0;
    line.began = monotonic_seconds();
    if (line.next_draw == 0)
        line.next_draw = line.began + FIRST_DELAY_SECONDS;
}

void progress_advance(size_t len)
{
    if (line.activity == NULL)
        return;
    line.done += len;
    double now = monotonic_seconds();
    if (now >= line.next_draw && !is_in_background()) {
        draw(now);
        line.next_draw = now + REDRAW_SECONDS;
    }
}

void progress_end(void)
{
    if (line.width != 0)
        show("", 0);
    line.activity = NULL;
}
