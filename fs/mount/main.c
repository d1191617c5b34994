/* xlatfs: mounts a directory and shows it with other names and other contents. */
#include "fs/backing/log.h"
#include "fs/mount/remount.h"
#include "fs/mount/session.h"
#include "fs/ops/gateway.h"
#include "xlat/base/exit_status.h"

#include <stdio.h>

static const char help[] =
    "Usage: xlatfs [-f] [-o OPTION,...] BACKING MOUNTPOINT\n"
    "Show the files in BACKING under VMS names, and EBCDIC as ordinary text.\n"
    "\n"
    "  -o OPTION,...   see below\n"
    "  -f              stay in the foreground, and log to standard error\n"
    "  -d              as -f, and trace every request\n"
    "  -s              use one thread\n"
    "  -h, --help      -V, --version\n"
    "\n"
    "A whole export (any other option overrides these):\n"
    "  from=mainframe            names as they are; EBCDIC text is found and converted\n"
    "  from=vms                  UNIX names; text in RMS records is found and converted\n"
    "Names:\n"
    "  names=vms|unix|asis       show VMS names, show a VMS tree under UNIX names, or neither\n"
    "  scheme=ods2|ods5|plain    how names are spelled on the VMS side\n"
    "  overlong=hide|show        whether to list names that are too long for VMS\n"
    "  keep=N                    saving makes a new version; keep the newest N (0: all)\n"
    "Contents (untouched unless one of these is given):\n"
    "  stored=CODESET            the code set in BACKING, such as IBM-037 or 1047\n"
    "  shown=CODESET             the code set that programs see (UTF-8)\n"
    "  table=FILE                a byte table in place of the two code sets\n"
    "  recfm=FORMAT, lrecl=N     records: fb, vb, vbs, fba, vba, fbm, vbm, mf, var, vfc, fix,\n"
    "                            stm, stmcr\n"
    "  seq=show|hide|auto|ibmi   keep sequence numbers out of the text\n"
    "  copybook=FILE             show records by a COBOL copybook; as=csv|tsv|jsonl\n"
    "  detect                    convert the files that are EBCDIC text, and no others\n"
    "  containers, nocontainers  show XMIT, tape, TERSE, saveset and VMS ZIP files as directories\n"
    "  rules=FILE                settings by file name\n"
    "  tags=read|write|off       settings that files carry themselves\n"
    "  also: newline, blksize, rdw, bdw, cc, trim, notrim, eol, unmappable, overflow, salvage,\n"
    "  binary, blockpad, owneol, noprn, table_order, profile, write_profile,\n"
    "  select, odo, sign, float, formulas; see xlatfs-settings(7)\n"
    "The mount:\n"
    "  cache_dir=DIR, nocache    where sizes are remembered for the next mount (~/.cache/xlatfs)\n"
    "  ro, allow_other, linger=SECONDS, and the usual FUSE options; see xlatfs(1)\n"
    "\n"
    "Examples: xlatfs -o from=mainframe export mnt\n"
    "          xlatfs -o stored=IBM-037,recfm=fb,lrecl=80 export mnt\n"
    "Unmount:  fusermount3 -u mnt\n"
    "Exit status: 0 done, 1 failed, 2 bad usage.\n";

static enum exit_status run(const struct options *options)
{
    if (options->action != ACTION_MOUNT) {
        fputs(options->action == ACTION_HELP ? help : "xlatfs " XLATFS_VERSION "\n", stdout);
        return fflush(stdout) == 0 ? EXIT_DONE : EXIT_FAILED;
    }
    struct problem problem = {0};
    if (options->remounts && remount(options, &problem) < 0) {
        log_line("%s", problem.text);
    }
    if (options->remounts) {
        return problem.code ? EXIT_FAILED : EXIT_DONE;
    }
    struct gateway gateway;
    int result = gateway_init(&gateway, options, &problem);
    /* Settings that are incomplete by themselves are a mistake only if nothing completes them. */
    bool misused = !gateway.formats.policy && settings_check(&options->settings, NULL) < 0;
    enum exit_status failure = misused ? EXIT_USAGE : EXIT_FAILED;
    if (result == 0) {
        result = session_run(&gateway, options, &problem);
    }
    if (result < 0) {
        log_line("%s", problem.text);
    }
    gateway_finish(&gateway);
    return result == 0 ? EXIT_DONE : failure;
}

int main(int argc, char **argv)
{
    struct problem problem = {0};
    struct options options;
    enum exit_status status = EXIT_USAGE;
    if (options_parse(&options, argc, argv, &problem) == 0) {
        status = run(&options);
    } else {
        log_line("%s", problem.text);
        fputs("Try 'xlatfs --help'.\n", stderr);
    }
    options_finish(&options);
    return (int)status;
}
