/* names=asis: shown names are stored names, and there are no versions. */
#include "fs/names/target.h"

static int asis_invent(struct locked_dir *locked, const char *shown, bool is_directory,
                       struct target *target)
{
    (void)is_directory;
    return target_invent_alone(locked, shown, target);
}

static void asis_show_absent(const struct naming *naming, const char *stored, bool is_directory,
                             char shown[NAME_SIZE])
{
    (void)naming;
    (void)is_directory;
    name_copy(shown, stored);
}

static enum visibility asis_show(struct locked_dir *locked, const char *stored, bool is_directory,
                                 char shown[NAME_SIZE])
{
    asis_show_absent(locked->naming, stored, is_directory, shown);
    return VISIBILITY_SHOWN;
}

const struct direction direction_asis = {
    .find = target_find_alone,
    .invent = asis_invent,
    .show = asis_show,
    .show_absent = asis_show_absent,
};
