/* Scores how much a text looks like something that people or programmers would write. */
#pragma once

#define WESTERN_LETTERS "àáâãäåæçèéêëìíîïñòóôõöøùúûüß"

/*
 * `text` is UTF-8, and `letters` are the small letters that its languages add to a-z. Scores
 * compare only between readings of the same bytes.
 */
long plausibility_of(const char *text, const char *letters);
