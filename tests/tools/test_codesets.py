"""Code sets through `xlat cat` and `xlat store`, against the uconv and iconv programs."""

import os
import shutil

import pytest

from support.programs import XLAT, run

needs_uconv = pytest.mark.skipif(not shutil.which("uconv"), reason="needs uconv (icu-devtools)")
EVERY_BYTE = bytes(range(256))
JAPANESE = "ABC 日本語のテキスト、ｶﾀｶﾅ 123\n" * 50


def xlat(command, settings, data, **how):
    return run(XLAT, command, "-o", settings, input=data, **how)


def uconv(source, target, data, *flags):
    return run("uconv", "-f", source, "-t", target, *flags, input=data).stdout


def single_byte_ebcdic_pages():
    names = [line.split()[0] for line in run("uconv", "-l").stdout.decode().splitlines()]
    # ICU lists the EBCDIC sets last. In those with double bytes, SO is no character.
    names = [name for name in names[names.index("ibm-37_P100-1995") :] if "," not in name]
    return [name for name in names if uconv(name, "UTF-8", b"\x0e\x40", "-i") == b"\x0e "]


@needs_uconv
def test_each_ebcdic_page_agrees_with_uconv():
    pages = single_byte_ebcdic_pages()
    assert len(pages) > 50
    for page in pages:
        settings = f"stored={page},newline=lf"
        text = uconv(page, "UTF-8", EVERY_BYTE, "-i")
        shown = xlat("cat", settings, EVERY_BYTE, status=None).stdout
        assert shown.replace("\ufffd".encode(), b"") == text, page
        assert xlat("store", settings, text).stdout == uconv("UTF-8", page, text), page


@needs_uconv
@pytest.mark.parametrize("stored", ["ibm-930", "ibm-939", "ibm-1390", "ibm-1399"])
@pytest.mark.parametrize("shown", ["UTF-8", "EUC-JP", "Shift_JIS"])
def test_japanese_agrees_with_uconv(stored, shown):
    settings = f"stored={stored},shown={shown},newline=lf"
    data = uconv("UTF-8", stored, JAPANESE.encode())
    assert xlat("cat", settings, data).stdout == JAPANESE.encode(shown)
    assert xlat("store", settings, JAPANESE.encode(shown)).stdout == data


def test_a_code_set_that_only_iconv_has():
    text = "Œuvre à Noël\n".encode()
    data = run("iconv", "-f", "UTF-8", "-t", "DEC-MCS", input=text).stdout
    assert xlat("cat", "stored=dec-mcs", data).stdout == text
    assert xlat("store", "stored=dec-mcs", text).stdout == data


@pytest.mark.parametrize(
    "settings, text, words",
    [
        ("stored=37", "5 €".encode(), "U+20AC"),
        ("stored=290", "A\u00adB".encode(), "U+00AD"),
        ("stored=930", "Aé".encode(), "U+00E9"),
        ("stored=37", b"a\xe4b", "not valid UTF-8"),
    ],
)
def test_what_cannot_be_stored_is_refused(settings, text, words):
    assert words in xlat("store", settings, text, status=1).stderr.decode()


def test_a_kernel_can_be_forced():
    text = "Grüße aus Köln, und ein paar Worte mehr.\n" * 100
    env = {**os.environ, "XLATFS_KERNEL": "scalar"}
    assert xlat("cat", "stored=37", text.encode("cp037"), env=env).stdout == text.encode()


def test_a_kernel_that_cannot_run_is_refused():
    foreign = "avx2" if os.uname().machine == "aarch64" else "neon"
    for kernel, words in [("sse9", b"unknown kernel"), (foreign, b"cannot run")]:
        env = {**os.environ, "XLATFS_KERNEL": kernel}
        done = xlat("cat", "stored=37", b"\xc1", env=env, status=None)
        assert done.returncode != 0 and not done.stdout and words in done.stderr
