/*
 * Random changes, beside a table of what each version should hold. The directory is read by rules
 * of the test's own after every link, unlink and rename, which is wherever a kill could leave it.
 */
#include "tests/fs/names/rig.h"

#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    FILES = 2,
    NUMBERS = 400,
    STEPS = 150
};

/* How each file is spelled, without the version. */
static const struct spelling {
    enum names_direction direction;
    enum names_scheme scheme;
    const char *stored[FILES], *listed[FILES], *typed[FILES];
} spellings[] = {
    {NAMES_VMS, NAMES_ODS2, {"a.c", "Bb"}, {"A.C", "$B$B."}, {"a.c", "$b$b"}},
    {NAMES_VMS, NAMES_ODS5, {"a.b.c", "Bb"}, {"a^.b.c", "Bb."}, {"a^.b.c", "Bb"}},
    {NAMES_UNIX, NAMES_ODS2, {"A.C", "$B$B."}, {"a.c", "Bb"}, {"a.c", "Bb"}},
    {NAMES_UNIX, NAMES_ODS5, {"a^.b.c", "Bb."}, {"a.b.c", "Bb"}, {"a.b.c", "Bb"}},
    {NAMES_UNIX, NAMES_PLAIN, {"A$1.C", "BB."}, {"a$1.c", "bb"}, {"a$1.c", "Bb"}},
};

/* The number written in each version; 0 where there is none. */
struct model {
    int content[FILES][NUMBERS];
    int plain[FILES];
};

struct choice {
    int file, number; /* the version need not exist */
    bool versioned;
    char name[64];
};

static const struct spelling *spelling;
static struct model before, after;
static const int *in_flux; /* a version that an editor has taken away for the moment */
static uint64_t seed;
static int last_content;

static int below(const int *family, int number)
{
    while (--number > 0 && !family[number]) {
    }
    return number;
}

/* 0 if the file is missing, and -1 if it is empty. */
static int content_of(const char *stored, ino_t *ino)
{
    char text[16] = "";
    struct stat st = {0};
    FILE *file = fopen(stored, "r");
    if (file) {
        assert_int_equal(fstat(fileno(file), &st), 0);
        assert_int_equal(fread(text, 1, sizeof text - 1, file), st.st_size);
        fclose(file);
    }
    *ino = st.st_ino;
    return st.st_ino && !st.st_size ? -1 : (int)strtol(text, NULL, 10);
}

static void read_family(int file, struct model *disk)
{
    const char *stem = spelling->stored[file];
    ino_t plain_ino;
    bool is_twin = false;
    disk->plain[file] = content_of(stem, &plain_ino);
    DIR *stream = opendir(".");
    for (const struct dirent *entry; stream && (entry = readdir(stream));) {
        const char *end = entry->d_name + strlen(stem);
        if (!strncmp(entry->d_name, stem, strlen(stem)) && *end == ';' && !strchr(end, '~') &&
            !strchr(end + 1, ';')) {
            ino_t ino;
            disk->content[file][strtol(end + 1, NULL, 10)] = content_of(entry->d_name, &ino);
            is_twin = is_twin || ino == plain_ino;
        }
    }
    assert_true(stream && closedir(stream) == 0);
    if (!is_twin) {
        disk->content[file][below(disk->content[file], NUMBERS) + 1] = disk->plain[file];
    }
}

static void check_step(void)
{
    struct model disk = {0};
    for (int file = 0; file < FILES; file++) {
        read_family(file, &disk);
        for (int number = 1; number < NUMBERS; number++) {
            int content = disk.content[file][number];
            assert_true(content == before.content[file][number] ||
                        content == after.content[file][number] ||
                        (content <= 0 && in_flux == &after.content[file][number]));
        }
    }
}

static void check_listing(void)
{
    const char *listing = rig_shown();
    size_t length = 0;
    for (int file = 0; file < FILES; file++) {
        const int *family = after.content[file];
        int newest = below(family, NUMBERS);
        for (int number = newest; number; number = below(family, number)) {
            char row[64];
            const char *name = spelling->listed[file];
            length += 1 + (size_t)(number == newest && spelling->direction == NAMES_UNIX
                                       ? sprintf(row, "%s=%d", name, family[number])
                                       : sprintf(row, "%s;%d=%d", name, number, family[number]));
            assert_non_null(strstr(listing, row));
        }
        struct model disk = {0};
        read_family(file, &disk);
        assert_memory_equal(disk.content[file], family, sizeof disk.content[file]);
        if (disk.plain[file] || (spelling->direction == NAMES_VMS && !fake.no_links)) {
            assert_int_equal(disk.plain[file], family[newest]);
        }
    }
    assert_int_equal(strlen(listing), length ? length - 1 : 0);
}

static struct choice choose(void)
{
    struct choice choice = {.file = (int)random_below(&seed, FILES), .versioned = true};
    const int *family = after.content[choice.file];
    const char *typed = spelling->typed[choice.file];
    int newest = below(family, NUMBERS);
    size_t how = random_below(&seed, 8);
    if (how == 0 && below(family, newest) > 0) {
        choice.number = below(family, newest);
        sprintf(choice.name, "%s;-1", typed);
    } else if (how < 4) {
        choice.number = newest + 2 - (int)random_below(&seed, newest < 4 ? (size_t)newest + 2 : 6);
        sprintf(choice.name, "%s;%d", typed, choice.number);
    } else {
        choice.number = newest ? newest : 1;
        choice.versioned = false;
        sprintf(choice.name, "%s", typed);
    }
    return choice;
}

static int *slot_of(struct choice choice)
{
    return &after.content[choice.file][choice.number];
}

/* Puts content where a save under this name should put it, and returns where that is. */
static int *model_save(struct choice choice, int content, bool prunes)
{
    bool is_next =
        rig.options.versioning && !choice.versioned && before.content[choice.file][choice.number];
    int *family = after.content[choice.file];
    family[choice.number + is_next] = content;
    unsigned count = 0;
    for (int n = below(family, NUMBERS); is_next && prunes && n; n = below(family, n)) {
        family[n] = ++count > rig.options.keep ? 0 : family[n];
    }
    return &family[choice.number + is_next];
}

static void change_one(struct choice choice)
{
    char word[16];
    sprintf(word, "%d", ++last_content);
    size_t how = random_below(&seed, 6);
    if (!*slot_of(choice) || how < 2) {
        model_save(choice, last_content, true);
        assert_int_equal(rig_save(choice.name, word), 0);
    } else if (how < 4) {
        *slot_of(choice) = 0;
        assert_int_equal(rig_remove(choice.name), 0);
    } else {
        in_flux = slot_of(choice);
        *slot_of(choice) = how == 4 ? last_content : *in_flux;
        rig_vim(choice.name, word, how == 4 ? VIM_DONE : VIM_REFUSED);
    }
}

static void change_two(struct choice from, struct choice to)
{
    int moved = *slot_of(from);
    int displaced = *slot_of(to);
    if (!moved || moved == displaced) {
        return;
    }
    bool is_special = random_below(&seed, 3) == 0;
    if (is_special && displaced) {
        *slot_of(from) = displaced;
        *slot_of(to) = moved;
        assert_int_equal(naming_rename(rig.naming, &rig.dir, from.name, &rig.dir, to.name, NULL,
                                       RENAME_EXCHANGE),
                         0);
    } else if (is_special && !fake.no_links) {
        *slot_of(to) = moved;
        assert_int_equal(rig_link(from.name, to.name), 0);
    } else {
        *slot_of(from) = 0;
        model_save(to, moved, true);
        assert_int_equal(rig_rename(from.name, to.name), 0);
    }
}

static void run_model(void **state)
{
    spelling = *state;
    for (unsigned variant = 0; variant < 8; variant++) {
        seed = variant + 8 * (uint64_t)(spelling - spellings);
        fake = (struct system){.no_links = variant & 2, .after_step = check_step};
        rig_start(
            (struct naming_options){spelling->direction, spelling->scheme, false, variant & 1, 3},
            "");
        after = (struct model){0};
        if (variant & 4) {
            char entry[64];
            sprintf(entry, "%s=%d", spelling->stored[0], after.content[0][1] = ++last_content);
            rig_store(entry);
        }
        for (int step = 0; step < STEPS; step++) {
            before = after;
            in_flux = NULL;
            struct choice first = choose();
            if (random_below(&seed, 3)) {
                change_one(first);
            } else {
                change_two(first, choose());
            }
            check_listing();
            rig_check_hooks();
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        {"vms_ods2", run_model, NULL, rig_teardown, (void *)&spellings[0]},
        {"vms_ods5", run_model, NULL, rig_teardown, (void *)&spellings[1]},
        {"unix_ods2", run_model, NULL, rig_teardown, (void *)&spellings[2]},
        {"unix_ods5", run_model, NULL, rig_teardown, (void *)&spellings[3]},
        {"unix_plain", run_model, NULL, rig_teardown, (void *)&spellings[4]},
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
