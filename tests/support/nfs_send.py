"""Writes a file through NFS, in pieces: nfs_send.py URL OFFSET:HEX...

The file is emptied first, and opened anew for each piece, as a server's own schedule would do it.
"""

import ctypes
import ctypes.util
import os
import sys


class Url(ctypes.Structure):
    _fields_ = [(name, ctypes.c_char_p) for name in ("server", "path", "file")]


nfs = ctypes.CDLL(ctypes.util.find_library("nfs"))
nfs.nfs_init_context.restype = ctypes.c_void_p
nfs.nfs_parse_url_full.restype = ctypes.POINTER(Url)
nfs.nfs_get_error.restype = ctypes.c_char_p
context = ctypes.c_void_p(nfs.nfs_init_context())


def check(result):
    if result < 0:
        sys.exit(nfs.nfs_get_error(context).decode())


url = nfs.nfs_parse_url_full(context, sys.argv[1].encode()).contents
check(nfs.nfs_mount(context, url.server, url.path))
check(nfs.nfs_truncate(context, url.file, ctypes.c_uint64(0)))
for piece in sys.argv[2:]:
    offset, data = int(piece.split(":")[0]), bytes.fromhex(piece.split(":")[1])
    handle = ctypes.c_void_p()
    check(nfs.nfs_open(context, url.file, os.O_WRONLY, ctypes.byref(handle)))
    check(nfs.nfs_pwrite(context, handle, ctypes.c_uint64(offset), ctypes.c_uint64(len(data)), data))
    check(nfs.nfs_close(context, handle))
