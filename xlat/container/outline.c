#include "xlat/container/outline.h"

#include "xlat/base/cleanup.h"

#include <string.h>

static bool are_same_attributes(const struct member_attributes *a,
                                const struct member_attributes *b)
{
    return a->system == b->system && a->organization == b->organization && a->format == b->format &&
           a->control == b->control && a->lrecl == b->lrecl && a->vfc_size == b->vfc_size &&
           a->no_span == b->no_span;
}

/* Whether two lists of members, with all below them, agree in what decides their shown bytes. */
static bool are_same_members(const struct member *a, const struct member *b)
{
    for (; a && b; a = a->next, b = b->next) {
        if (strcmp(a->name, b->name) != 0 || a->is_directory != b->is_directory ||
            a->size != b->size || !a->damage != !b->damage ||
            !are_same_attributes(&a->attributes, &b->attributes) ||
            !are_same_members(a->children, b->children)) {
            return false;
        }
    }
    return !a && !b;
}

static void take_places(struct member *member, const struct member *twin)
{
    for (; member && twin; member = member->next, twin = twin->next) {
        member->spans = twin->spans;
        member->number = twin->number;
        take_places(member->children, twin->children);
    }
}

static int refuse(struct container *outline, struct problem *problem)
{
    (void)outline;
    return problem_set(problem, EIO,
                       "the container has other members than were remembered; mount again");
}

int outline_complete(struct container *outline, struct problem *problem)
{
    CLEANUP(reader_release)
    struct container whole = {outline->type, outline->source, .workspace = outline->workspace,
                              .counted_members = reader_member_count(outline)};
    int result = reader_read(&whole, problem);
    if (result < 0) {
        return result;
    }
    if (!are_same_members(outline->top, whole.top)) {
        outline->complete = refuse;
        return whole.top->damage ? problem_set(problem, EIO, "%s", whole.top->damage)
                                 : refuse(outline, problem);
    }
    if (buffer_append(&outline->spans, whole.spans.data, whole.spans.size) < 0) {
        return problem_system(problem, ENOMEM, "cannot list the members");
    }
    take_places(outline->top, whole.top);
    outline->state = whole.state;
    outline->complete = NULL;
    whole.state = NULL;
    whole.spans.size = 0;
    return 0;
}
