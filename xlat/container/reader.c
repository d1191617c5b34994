#include "xlat/container/reader.h"

#include "xlat/container/text.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <utlist.h>

#define HASH_NONFATAL_OOM 1
#include <uthash.h>

enum {
    FACT_SIZE = 400
};

struct directory_key {
    const struct member *parent;
    char name[TEXT_NAME_SIZE];
};

struct known_directory {
    UT_hash_handle hh;
    struct member *member;
    struct directory_key key;
};

static int no_memory(struct problem *problem)
{
    return problem_system(problem, ENOMEM, "cannot list the members");
}

struct raw_name raw_name_of(const char *text)
{
    return (struct raw_name){(const uint8_t *)text, strlen(text), false};
}

int reader_add(struct container *container, struct member *parent, struct raw_name name,
               struct member **member, struct problem *problem)
{
    bool counts = parent && reader_member_count(container) >= container->counted_members;
    int result = counts ? workspace_count_member(container->workspace, problem) : 0;
    if (result < 0) {
        return result;
    }
    char clean[TEXT_NAME_SIZE];
    text_clean_name(clean, name.bytes, name.size, name.is_ebcdic);
    size_t size = strlen(clean) + 1;
    struct member *made = calloc(1, sizeof *made + size);
    if (!made || buffer_append(&container->members, (const uint8_t *)&made, sizeof(void *)) < 0) {
        free(made);
        return no_memory(problem);
    }
    memcpy(made->name, clean, size);
    made->parent = parent;
    made->attributes.system = container->type->is_vms ? MEMBER_OF_VMS : MEMBER_OF_MVS;
    if (parent) {
        DL_APPEND(parent->children, made);
    }
    *member = made;
    return 0;
}

int reader_read(struct container *container, struct problem *problem)
{
    struct problem found = {0};
    int result =
        reader_add(container, NULL, raw_name_of(container->type->name), &container->top, &found);
    if (result == 0) {
        container->top->is_directory = true;
        result = container->type->read(container, &found);
    }
    if (result == -EBADMSG && container->top) {
        result = reader_note_damage(&container->top->damage, &found);
    }
    return result < 0
               ? problem_set(problem, -result, "%s", found.code ? found.text : strerror(-result))
               : 0;
}

int reader_enter(struct container *container, struct member **directory, struct raw_name name,
                 enum member_naming naming, struct problem *problem)
{
    struct directory_key key = {.parent = *directory};
    text_clean_name(key.name, name.bytes, name.size, name.is_ebcdic);
    size_t key_size = offsetof(struct directory_key, name) + strlen(key.name);
    struct known_directory *known = NULL;
    HASH_FIND(hh, container->directories, &key, key_size, known);
    if (known) {
        *directory = known->member;
        return 0;
    }
    size_t depth = 0;
    for (const struct member *above = key.parent; above->parent; above = above->parent) {
        depth++;
    }
    if (depth == PATH_DEPTH_MAX) {
        return problem_set(problem, EBADMSG,
                           "directories nest more than %d deep, which is the limit",
                           PATH_DEPTH_MAX);
    }
    int result = reader_add(container, *directory, name, directory, problem);
    if (result != 0 || !*directory) {
        return result;
    }
    (*directory)->is_directory = true;
    (*directory)->naming = naming;
    known = malloc(sizeof *known);
    if (!known) {
        return no_memory(problem);
    }
    *known = (struct known_directory){.member = *directory, .key = key};
    HASH_ADD(hh, container->directories, key, key_size, known);
    if (!known->hh.tbl) {
        free(known);
        return no_memory(problem);
    }
    return 0;
}

int reader_add_spans(struct container *container, const struct source *from, block_fn *read,
                     enum packing packing, struct spans **spans, struct problem *problem)
{
    struct spans *made = spans_create(container->workspace, from, read, packing);
    if (!made || buffer_append(&container->spans, (const uint8_t *)&made, sizeof(void *)) < 0) {
        spans_destroy(made);
        return no_memory(problem);
    }
    *spans = made;
    return 0;
}

int reader_note_damage(char **damage, const struct problem *problem)
{
    *damage = *damage ? *damage : strdup(problem->text);
    return *damage ? 0 : -ENOMEM;
}

void reader_note_fact(struct member *member, const char *name, struct raw_name value)
{
    char clean[FACT_SIZE];
    text_clean(clean, sizeof clean, value.bytes, value.size, value.is_ebcdic);
    const char *before = member->facts ? member->facts : "";
    char *facts = NULL;
    if (clean[0] && strlen(before) < FACT_SIZE * 8 &&
        asprintf(&facts, "%s%s: %s\n", before, name, clean) >= 0) {
        free(member->facts);
        member->facts = facts;
    }
}

void reader_release(struct container *container)
{
    (container->type->release ? container->type->release : free)(container->state);
    struct known_directory *known = container->directories;
    HASH_CLEAR(hh, container->directories);
    while (known) {
        struct known_directory *next = known->hh.next;
        free(known);
        known = next;
    }
    struct member **members = (struct member **)container->members.data;
    for (size_t i = 0; i < reader_member_count(container); i++) {
        free(members[i]->facts);
        free(members[i]->damage);
        free(members[i]);
    }
    struct spans **spans = (struct spans **)container->spans.data;
    for (size_t i = 0; i < reader_spans_count(container); i++) {
        spans_destroy(spans[i]);
    }
    workspace_forget(container->workspace);
    buffer_finish(&container->members);
    buffer_finish(&container->spans);
}
