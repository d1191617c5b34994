#include "xlat/container/date.h"

enum {
    DAY = 24 * 60 * 60,
    VMS_STEPS_PER_SECOND = 10000000,
    VMS_DAYS_TO_1970 = 40587,
    YEAR_MAX = 9999,
};

struct date date_of_day(int year, int month, int day)
{
    struct tm fields = {.tm_year = year - 1900, .tm_mon = month - 1, .tm_mday = day};
    time_t seconds = timegm(&fields);
    bool is_real = fields.tm_mon == month - 1 && fields.tm_mday == day;
    return is_real && year > 0 && year <= YEAR_MAX ? (struct date){seconds, true}
                                                   : (struct date){0};
}

struct date date_of_ordinal(int year, int day_of_year)
{
    struct date date = date_of_day(year, 1, 1);
    if (!date.is_known || day_of_year < 1 || day_of_year > 366) {
        return (struct date){0};
    }
    date.seconds += (int64_t)(day_of_year - 1) * DAY;
    return date;
}

struct date date_at(struct date day, int hour, int minute, int second)
{
    if (!day.is_known || (unsigned)hour > 23 || (unsigned)minute > 59 || (unsigned)second > 59) {
        return (struct date){0};
    }
    day.seconds += (hour * 60 + minute) * 60 + second;
    return day;
}

struct date date_of_vms(uint64_t steps)
{
    /* A negative count is a length of time. */
    if (steps == 0 || steps > INT64_MAX) {
        return (struct date){0};
    }
    return (struct date){(int64_t)(steps / VMS_STEPS_PER_SECOND) - (int64_t)VMS_DAYS_TO_1970 * DAY,
                         true};
}

static long zone_offset(time_t time)
{
    struct tm fields;
    return localtime_r(&time, &fields) ? fields.tm_gmtoff : 0;
}

struct date date_of_time(time_t time)
{
    return (struct date){time + zone_offset(time), true};
}

/* mktime would look at the zone's file for each of a library's members. */
time_t date_to_time(struct date date)
{
    return date.seconds - zone_offset(date.seconds - zone_offset(date.seconds));
}

const char *date_print(struct date date, char out[DATE_TEXT_SIZE])
{
    time_t seconds = date.seconds;
    struct tm fields;
    if (!date.is_known || !gmtime_r(&seconds, &fields) ||
        !strftime(out, DATE_TEXT_SIZE, "%Y-%m-%d %H:%M:%S", &fields)) {
        out[0] = '\0';
    }
    return out;
}
