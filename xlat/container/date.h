/* Dates as containers give them: what a clock on the wall showed, in no known time zone. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <time.h>

/* All zeros is no date. */
struct date {
    int64_t seconds; /* since that clock showed 1970-01-01 00:00 */
    bool is_known;
};

enum {
    DATE_TEXT_SIZE = 40
};

/* Each gives no date for values that no calendar has. Months and days count from 1. */
struct date date_of_day(int year, int month, int day);
struct date date_of_ordinal(int year, int day_of_year);
struct date date_at(struct date day, int hour, int minute, int second);

/* From VMS's count of 100 ns steps. */
struct date date_of_vms(uint64_t steps);

/* These two take the clock to be this machine's, so that `ls -l` shows what the host showed. */
struct date date_of_time(time_t time);
time_t date_to_time(struct date date);

/* "2021-03-08 22:53:29", or "" for no date. Returns `out`. */
const char *date_print(struct date date, char out[DATE_TEXT_SIZE]);
