"""Seeded data for the benchmark: card images, prose with accents, Kanji, and many small files."""

import random
import subprocess
from collections.abc import Callable
from pathlib import Path

LRECL = 80
BLOCK_SIZE = 4 << 20

COBOL = """MOVE ADD PERFORM IF END-IF COMPUTE TO FROM UNTIL CUSTOMER-RECORD WS-TOTAL ACCOUNT-ID
PIC X(10) 9(7)V99 VALUE SPACES READ WRITE INTO GIVING = > 05 10 ZERO""".split()
GERMAN = """der die und in den von zu das mit sich des auf für ist im dem nicht ein eine als auch
es an werden aus er hat daß sie nach wird bei einer über Rechnung Größe Lieferung Kunde März
Prüfung Betrag Zahlung Vertrag Straße können, Jahr.""".split()
JAPANESE = """顧客 番号 請求 金額 東京都 大阪府 株式会社 の を に は が です ました 商品 在庫 注文
データ コード 、 。 2024 ABC 確認 処理 日付""".split()


def card(rng: random.Random) -> str:
    words = " ".join(rng.choices(COBOL, k=rng.randint(1, 7)))
    return (" " * rng.choice([7, 11, 15]) + words)[:72].rstrip()


def sentence(rng: random.Random) -> str:
    return " ".join(rng.choices(GERMAN, k=rng.randint(6, 14)))


def japanese(rng: random.Random) -> str:
    return "".join(rng.choices(JAPANESE, k=rng.randint(8, 20)))


def lines(make: Callable[[random.Random], str], count: int) -> list[str]:
    rng = random.Random(1)
    return [make(rng) for _ in range(count)]


def cards(text: list[str]) -> bytes:
    return "".join(line.ljust(LRECL) for line in text).encode("cp037")


def joined(text: list[str]) -> bytes:
    return "".join(line + "\n" for line in text).encode()


def recoded(text: list[str], code_set: str) -> bytes:
    command = ["uconv", "-f", "UTF-8", "-t", code_set]
    return subprocess.run(command, input=joined(text), capture_output=True, check=True).stdout


def repeat(path: Path, block: bytes, times: int) -> None:
    with open(path, "wb") as file:
        for _ in range(times):
            file.write(block)


def make_large(directory: Path, name: str, size: int) -> Path:
    """Makes, unless it is there, about `size` stored bytes of cards, cards.txt, prose or kanji."""
    path = directory / name
    if path.exists():
        return path
    if name.startswith("cards"):
        text = lines(card, BLOCK_SIZE // LRECL)
        block = joined(text) if name.endswith(".txt") else cards(text)
        stored_size = len(text) * LRECL
    else:
        make, code_set = (sentence, "ibm-37") if name == "prose" else (japanese, "ibm-930")
        block = recoded(lines(make, BLOCK_SIZE // 64), code_set)
        stored_size = len(block)
    directory.mkdir(exist_ok=True)
    repeat(path, block, max(1, round(size / stored_size)))
    return path


def make_many(directory: Path, count: int, records: int) -> Path:
    """Makes, unless it is there, a directory of `count` members of about `records` cards each."""
    if not directory.exists():
        directory.mkdir()
        rng = random.Random(2)
        deck = cards(lines(card, 1000))
        for number in range(count):
            start = rng.randrange(500) * LRECL
            length = rng.randint(records // 2, records * 3 // 2) * LRECL
            (directory / f"member{number}.cbl").write_bytes(deck[start : start + length])
    return directory
