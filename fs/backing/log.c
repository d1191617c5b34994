#include "fs/backing/log.h"

#include "xlat/base/escape.h"

#include <errno.h>
#include <stdarg.h>
#include <stdbool.h>
#include <syslog.h>

enum {
    LINE_SIZE = 4096
};

static bool to_syslog;

void log_line(const char *format, ...)
{
    int saved = errno;
    char line[LINE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);

    char escaped[ESCAPED_SIZE(LINE_SIZE)];
    escape_text(escaped, sizeof escaped, line);
    if (to_syslog) {
        syslog(LOG_WARNING, "%s", escaped);
    } else {
        fprintf(stderr, "xlatfs: %s\n", escaped);
    }
    errno = saved;
}

void log_use_syslog(void)
{
    openlog("xlatfs", LOG_PID, LOG_DAEMON);
    to_syslog = true;
}
