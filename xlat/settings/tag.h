/*
 * A tag: the settings that a stored file carries, as plain text. It is complete on the stored side,
 * where what it leaves out has its default, and it never names a file. See xlatfs-rules(7).
 */
#pragma once

#include "xlat/settings/settings.h"

/* The extended attribute of a stored file that holds its tag. */
#define TAG_XATTR "user.xlatfs"

/* The attribute under which a mount answers with the text of `xlat info`. */
#define INFO_XATTR "user.xlatfs.info"

/* In place of a file's name: the table or profile that the rules or the mount give this file. */
#define TAG_INHERIT "inherit"

/* The tag of a file that was stored as it came, as by FTP's TYPE E. It means `binary`. */
#define TAG_NO_CCSID "stored=65535"

enum {
    TAG_SIZE = 512,        /* the longest tag, and its NUL */
    INFO_SIZE = 16 * 1024, /* the longest text under INFO_XATTR */
};

/* Reads and checks untrusted bytes, and opens no file that they name. Fails with -EINVAL. */
int tag_parse(const char *tag, size_t size, struct settings *settings, struct problem *problem);

/* Writes the tag for `settings`, with TAG_INHERIT for each file that they name. */
void tag_print(const struct settings *settings, char tag[TAG_SIZE]);
