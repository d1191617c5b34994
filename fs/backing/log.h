/* The mount's messages: standard error at first, syslog once it is in the background. */
#pragma once

/* Writes one line, with control characters escaped. */
void log_line(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Call it before there are threads. */
void log_use_syslog(void);
