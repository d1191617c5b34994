#include "xlat/kanji/profile.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/param.h>

void kanji_profile_init(struct kanji_profile *profile, const struct kanji_system *system,
                        const struct kanji_charset *charset, enum kanji_direction direction,
                        struct kanji_listener listener)
{
    *profile = (struct kanji_profile){
        .system = system,
        .charset = charset,
        .direction = direction,
        .listener = listener,
        .shifts = {.write_initial = true, .write_trailer = true},
        .action = {[KANJI_MODE_EBCDIC] = KANJI_PASS, [KANJI_MODE_KANJI] = KANJI_ABORT},
    };
    memcpy(profile->shifts.into, system->shift, sizeof system->shift);
    memcpy(profile->padding, system->padding, sizeof system->padding);
    if (direction == KANJI_FROM_HOST) {
        profile->padding[KANJI_MODE_EBCDIC] = kanji_charset_bytes(charset, ' ');
        profile->padding[KANJI_MODE_KANJI] = kanji_charset_bytes(charset, charset->wide_space);
    }
}

bool kanji_shifts_collide(const struct kanji_shifts *shifts, struct kanji_bytes bytes)
{
    for (size_t mode = 0; mode < KANJI_MODE_COUNT; mode++) {
        const struct kanji_bytes *shift = &shifts->into[mode];
        if (memcmp(shift->data, bytes.data, MIN(shift->size, bytes.size)) == 0) {
            return true;
        }
    }
    return false;
}

static int check_shifts(const struct kanji_profile *profile, struct problem *problem)
{
    const struct kanji_bytes *k = &profile->shifts.into[KANJI_MODE_KANJI];
    const struct kanji_bytes *a = &profile->shifts.into[KANJI_MODE_EBCDIC];
    if (memcmp(k->data, a->data, MIN(k->size, a->size)) != 0) {
        return 0;
    }
    const char *k_origin = profile->origin[KANJI_ITEM_K_SHIFT];
    const char *a_origin = profile->origin[KANJI_ITEM_A_SHIFT];
    char k_text[CODE_NAME_SIZE];
    char a_text[CODE_NAME_SIZE];
    return problem_set(problem, EINVAL,
                       "%s: the K shift code %s (%s) and the A shift code %s (%s) %s; give each "
                       "mode a code of its own",
                       *a_origin ? a_origin : k_origin, code_name(k->data, k->size, k_text),
                       *k_origin ? k_origin : "the default", code_name(a->data, a->size, a_text),
                       *a_origin ? a_origin : "the default",
                       k->size == a->size ? "are equal" : "start with the same byte");
}

static int check_padding(const struct kanji_profile *profile, enum kanji_mode mode,
                         struct problem *problem)
{
    struct kanji_bytes padding = profile->padding[mode];
    if (profile->direction == KANJI_FROM_HOST || !kanji_shifts_collide(&profile->shifts, padding)) {
        return 0;
    }
    char text[CODE_NAME_SIZE];
    const char *origin = profile->origin[kanji_item_of(KANJI_ITEM_KANJI_PADDING, mode)];
    origin = *origin ? origin : profile->origin[KANJI_ITEM_K_SHIFT];
    origin = *origin ? origin : profile->origin[KANJI_ITEM_A_SHIFT];
    return problem_set(problem, EINVAL,
                       "%s: the padding character %s would be read as a shift code; choose another",
                       origin, code_name(padding.data, padding.size, text));
}

int kanji_profile_check(const struct kanji_profile *profile, struct problem *problem)
{
    int result = check_shifts(profile, problem);
    result = result < 0 ? result : check_padding(profile, KANJI_MODE_KANJI, problem);
    return result < 0 ? result : check_padding(profile, KANJI_MODE_EBCDIC, problem);
}

void kanji_profile_warn(const struct kanji_profile *profile, const char *format, ...)
{
    if (profile->listener.say) {
        char text[PROBLEM_TEXT_SIZE];
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(text, sizeof text, format, arguments);
        va_end(arguments);
        profile->listener.say(text, profile->listener.context);
    }
}

const char *kanji_profile_from(const struct kanji_profile *profile)
{
    return profile->direction == KANJI_FROM_HOST ? profile->system->name : profile->charset->name;
}

const char *kanji_profile_to(const struct kanji_profile *profile)
{
    return profile->direction == KANJI_FROM_HOST ? profile->charset->name : profile->system->name;
}
