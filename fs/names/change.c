/* Making, removing and replacing entries. */
#include "fs/names/saves.h"

int naming_make(struct naming *naming, const struct directory *dir, const char *shown,
                bool is_directory, make_fn *make, void *context, struct match *match)
{
    AUTO_PLACE struct place place = {0};
    struct target target;
    int status = place_open(&place, naming, dir);
    if (status < 0 || (status = target_resolve(&place, shown, is_directory, &target)) < 0) {
        return status;
    }
    status = target.exists ? -EEXIST : target_make(&target, make, context);
    if (status == 0) {
        saves_note_made(&place, shown);
        target_describe(&target, shown, match);
    }
    return status;
}

int naming_remove(struct naming *naming, const struct directory *dir, const char *shown,
                  bool is_directory)
{
    AUTO_PLACE struct place place = {0};
    struct target target;
    int status = place_open(&place, naming, dir);
    if (status < 0 || (status = target_find(&place, shown, &target)) < 0) {
        return status;
    }
    status = target_remove(&target, is_directory);
    if (status == 0) {
        saves_note_removed(shown, &target);
    }
    return status;
}

int naming_replace(struct naming *naming, const struct directory *dir, const char *stored,
                   const char *temporary, bool next_version, char result[NAME_SIZE])
{
    AUTO_PLACE struct place place = {0};
    struct target target;
    int status = place_open(&place, naming, dir);
    if (status < 0 || (status = target_of_stored(&place, stored, &target)) < 0) {
        return status;
    }
    status = target_receive(&target, &place, temporary, next_version, false);
    if (status == 0) {
        name_copy(result, target.member.stored);
    }
    return status;
}
