#include "xlat/base/problem.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static void add_clause(struct problem *problem, const char *clause)
{
    size_t used = strlen(problem->text);
    size_t room = sizeof problem->text - used;
    if (room > 3) {
        snprintf(problem->text + used, room, ": %.*s", (int)(room - 3), clause);
    }
}

int problem_set(struct problem *problem, int code, const char *format, ...)
{
    if (problem) {
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(problem->text, sizeof problem->text, format, arguments);
        va_end(arguments);
        problem->code = code;
    }
    return -code;
}

int problem_system(struct problem *problem, int code, const char *format, ...)
{
    if (problem) {
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(problem->text, sizeof problem->text, format, arguments);
        va_end(arguments);
        char words[128];
        add_clause(problem, strerror_r(code, words, sizeof words));
        problem->code = code;
    }
    return -code;
}

void problem_clear(struct problem *problem)
{
    if (problem) {
        problem->code = 0;
    }
}

int problem_default(struct problem *problem, int error, const char *text)
{
    return problem && problem->code ? error : problem_system(problem, -error, "%s", text);
}

void problem_prefix(struct problem *problem, const char *format, ...)
{
    if (!problem) {
        return;
    }
    struct problem inner = *problem;
    va_list arguments;
    va_start(arguments, format);
    /* A very long path must not push the cause out. */
    vsnprintf(problem->text, sizeof problem->text / 2, format, arguments);
    va_end(arguments);
    add_clause(problem, inner.text);
}
