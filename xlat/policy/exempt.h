/* The kinds of file that stay untouched unless a rule spells them out. */
#pragma once

enum {
    EXEMPT_GIT = 1,  /* `.git`, and all that is under it */
    EXEMPT_SWAP = 2, /* `.*.sw?` */
};

/* The kinds that a path in UNIX spelling is of; usually 0. */
unsigned exemptions_of(const char *path);
