/* What `xlat info` says about an entry of a member tree. */
#include "fs/container/member_subject.h"
#include "fs/container/member_tree.h"
#include "xlat/base/cleanup.h"

#include <inttypes.h>

static void print_date(FILE *stream, const char *label, struct date date, bool has_time)
{
    char text[DATE_TEXT_SIZE];
    if (date.is_known) {
        date_print(date, text);
        fprintf(stream, "%s: %.*s\n", label, (int)(has_time ? sizeof text : strcspn(text, " ")),
                text);
    }
}

static void print_attributes(FILE *stream, const struct member *member)
{
    const struct member_attributes *attributes = &member->attributes;
    char format[MEMBER_FORMAT_SIZE];
    if (attributes->format == MEMBER_NO_FORMAT) {
        return;
    }
    if (attributes->organization != MEMBER_SEQUENTIAL) {
        fprintf(stream, "organization: %s\n", member_organization_name(attributes->organization));
    }
    fprintf(stream, "record format: %s\n", member_format_name(attributes, format));
    fprintf(stream, "record length: %" PRIu32 "\n", attributes->lrecl);
    if (attributes->blksize) {
        fprintf(stream, "block size: %" PRIu32 "\n", attributes->blksize);
    }
    if (attributes->control != MEMBER_NO_CONTROL || attributes->system == MEMBER_OF_VMS) {
        fprintf(stream, "carriage control: %s\n", member_control_name(attributes->control));
    }
}

static void print_member(FILE *stream, const struct member *member)
{
    const struct member_statistics *statistics = &member->statistics;
    print_attributes(stream, member);
    if (member->is_alias) {
        fprintf(stream, "alias of: %s\n",
                member->original ? member->original->name : "a deleted member");
    }
    bool has_time = member->attributes.system != MEMBER_OF_MVS;
    print_date(stream, "created", member->created, has_time);
    print_date(stream, "changed", member->changed,
               has_time || statistics->is_known || !member->created.is_known);
    if (statistics->is_known) {
        fprintf(stream,
                "changed by: %s\nversion: %02u.%02u\nlines: %" PRIu32 ", at first %" PRIu32
                ", modified %" PRIu32 "\n",
                statistics->user, statistics->version, statistics->level, statistics->lines,
                statistics->initial_lines, statistics->modified_lines);
    }
    fputs(member->facts ? member->facts : "", stream);
    if (member->damage) {
        fprintf(stream, "damage: %s\n", member->damage);
    }
}

static void print_contents(FILE *stream, const struct member_tree *tree,
                           const struct member_entry *entry)
{
    CLEANUP(member_subject_finish) struct member_subject asked;
    bool is_untouched = format_kind(entry->format) == FORMAT_UNTOUCHED;
    if (member_subject_init(&asked, tree, entry, NULL) == 0 && asked.has_records) {
        char lines[INFO_SIZE / 2];
        asked.subject.contents = is_untouched ? entry->source : entry->records;
        policy_explain(tree->options.policy, &asked.subject, lines, sizeof lines);
        fputs("settings:\n", stream);
        char *rest = NULL;
        for (char *line = strtok_r(lines, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
            fprintf(stream, "  %s\n", line);
        }
    }
    fprintf(stream, "contents: %s\n",
            !is_untouched ? "converted"
            : member_has_descriptors(entry->member)
                ? "untouched, with a descriptor before each record"
                : "untouched");
    fprintf(stream, "size: %" PRIu64 " bytes shown, %" PRIu64 " stored\n", entry->size,
            entry->source.size);
}

void member_tree_explain(struct member_tree *tree, struct member_entry *entry, FILE *stream)
{
    struct problem problem;
    int result = member_tree_open(tree, entry, &problem);
    if (result == 0 && entry->type) {
        result = member_tree_list(tree, entry, &problem);
    }
    bool is_known = result == 0 || entry->is_ready;
    if (is_known && entry->member) {
        fprintf(stream, "member: %s\n", entry->member->name);
        print_member(stream, entry->member);
    }
    if (is_known && entry->type) {
        fprintf(stream, "container: %s\n", container_type_name(entry->type));
        if (entry->opened) {
            print_member(stream, container_top(entry->opened));
        }
    }
    if (result < 0) {
        fprintf(stream, "cannot be opened: %s\n", problem.text);
    } else if (entry->kind == ENTRY_FILE && entry->member) {
        print_contents(stream, tree, entry);
    }
}
