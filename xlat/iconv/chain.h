/* Converts between any two code sets: in one step where it can, else in two by way of UTF-8. */
#pragma once

#include "xlat/iconv/step.h"

struct iconv_chain;

/* Reads a name with its suffixes; "//IGNORE" sets `choices->omit`. Fails with -EINVAL. */
int iconv_side_parse(struct iconv_side *side, const char *text, struct iconv_choices *choices,
                     struct problem *problem);

/* Refuses an unknown name, or a pair that has no conversion, without reading any file. */
int iconv_chain_check(const struct iconv_side *from, const struct iconv_side *to,
                      struct problem *problem);

int iconv_chain_create(const struct iconv_side *from, const struct iconv_side *to,
                       const struct iconv_choices *choices, struct iconv_chain **chain,
                       struct problem *problem);
void iconv_chain_destroy(struct iconv_chain *chain);

/* Each input starts in the initial state, while the output goes on in the state that it is in. */
void iconv_chain_start_input(struct iconv_chain *chain);

/* Under the contract of kanji_convert. */
struct step iconv_chain_run(struct iconv_chain *chain, struct chunk in, uint8_t *out, size_t room,
                            struct problem *problem);

/* How many undefined characters of this input were passed because no action was chosen. */
uint64_t iconv_chain_passed(const struct iconv_chain *chain);

/* Writes what ends the output, at most CODEC_CLOSE_MAX bytes. Returns its size. */
size_t iconv_chain_end(struct iconv_chain *chain, uint8_t *out);
