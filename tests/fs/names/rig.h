/*
 * Name resolution on a temporary directory, which is the current one. Files hold a word each, and
 * names that start with `.#` are private. Strings that are returned last until the next call.
 */
#pragma once

#include "fs/names/naming.h"
#include "tests/fs/names/system.h"
#include "tests/support/unit.h"

#include <errno.h>

struct rig {
    struct naming_options options;
    struct naming *naming;
    struct directory dir;
    unsigned log_lines;
    char last_log[1024];
};

extern struct rig rig;

/* `stored` is a list as for rig_store. Ends the rig before, if there is one. */
void rig_start(struct naming_options options, const char *stored);
int rig_teardown(void **state);
#define RIG_TEST(test) cmocka_unit_test_teardown(test, rig_teardown)

/* Makes entries behind the resolver's back: "file=word dir/ hard==file soft->target". */
void rig_store(const char *entries);

/* "name=word dir/ ...", sorted. rig_shown also checks that each name leads to its own entry. */
const char *rig_stored(void);
const char *rig_shown(void);

/* The word in the file that a name means, "/" for a directory, or "" if it means none. */
const char *rig_read(const char *shown);

int rig_create(const char *shown, const char *word);
int rig_mkdir(const char *shown);
int rig_link(const char *from, const char *to);
int rig_remove(const char *shown);
int rig_rename(const char *from, const char *to);

/* As the shell's `>`. */
int rig_save(const char *shown, const char *word);

/* As vim, which renames the file to its backup first; the new one goes to the slot that it left. */
enum vim_end {
    VIM_DONE,

    VIM_REFUSED
};
void rig_vim(const char *shown, const char *word, enum vim_end end);

/* Checks that the hooks were told of each name that has come or gone. */
void rig_check_hooks(void);
