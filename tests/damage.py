"""Seeded damage to files, for the property tests of readers."""

import random
import re

_WORDS = [
    *(
        b"nan",
        b"inf",
        b"-1",
        b"0",
        b"1e999",
        b"1e308",
        b"1e-320",
        b"9" * 400,
        b"1,5",
        b"",
        b"x",
        b"-",
        b"null",
    ),
    *(b"[", b"]", b"{", b"}", b'"', b"'", b"#", b":", b";", b"\t", b"\n", b"*a", b"&a", b"!!", b"<<", b"? "),
    *(b"[]", b"{}", b"()", b"---", b"\xff\xfe", b"\0", b"\\ud800", "²".encode(), "\u2028".encode()),
]


def damaged(content, seed):
    """`content` with one to three cuts, swaps, repeats, flipped bytes or strange words."""
    dice = random.Random(seed)
    for _ in range(dice.randint(1, 3)):
        pieces = re.split(dice.choice([rb"(\n)", rb"([\s,;:{}]+)", rb"([\s,;:{}]+)", rb"(.)"]), content)
        here, there = (dice.randrange(len(pieces)) for _ in range(2))
        match dice.randrange(8):
            case 0:
                del pieces[here:]
            case 1:
                del pieces[min(here, there) : max(here, there)]
            case 2:
                pieces[here], pieces[there] = pieces[there], pieces[here]
            case 3:
                pieces[here] += pieces[there]
            case 4:
                pieces[here] = dice.randbytes(1)
            case _:
                pieces[here] = dice.choice(_WORDS)
        content = b"".join(pieces)
    return content
