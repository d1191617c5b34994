/* What went wrong, in words for the user. Functions return 0 or a negative errno, and fill one. */
#pragma once

enum {
    PROBLEM_TEXT_SIZE = 1024
};

struct problem {
    int code;                     /* a positive errno; 0 while nothing is wrong */
    char text[PROBLEM_TEXT_SIZE]; /* position, cause and remedy; escaped only when printed */
};

/* Describes a failure and returns -code. `problem` may be NULL. */
int problem_set(struct problem *problem, int code, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* As problem_set, and adds ": " and the system's words for `code`. */
int problem_system(struct problem *problem, int code, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/*
 * For work in which only some failures explain themselves: clear the problem before it, and pass
 * its negative errno to problem_default, which acts as problem_system unless there is a problem.
 */
void problem_clear(struct problem *problem);
int problem_default(struct problem *problem, int error, const char *text);

/* Puts a place, such as "FILE:3", and ": " before the text. `problem` may be NULL. */
void problem_prefix(struct problem *problem, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
