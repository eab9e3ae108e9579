"""Every form of Python 3.11, at least once."""

import os.path as paths, sys
from . import shelf
from ...stock.books import (Book as Item, Map,)
from stock import *

numbers = 0, 00, 1_000, 0xF_F, 0o17, 0B1, 1., .5, 1.5e-3, 2E+2, 3j, 0_1.5J
texts = 'a' "b" u'\'' R"\d" f'{numbers!r:>{9}}' '''c''d''', b"e" Rb"""f
"""
größe: int = 1; first = *others, last = [a, (b, c)] = (d) = shelf[0].e = range(9);
(first + last).size += 0 if False else 1
(first): list[int]
a -= b; a *= b; a @= b; a /= b; a //= b; a %= b; a **= b
a &= b; a |= b; a ^= b; a <<= b; a >>= b
del a, (b, [c.d]), e[0], (f).g,
match = case = lambda a, b=1, /, c=2, *d, e, f=3, **g: None
match(a, b)
match[a]: int = case


@shelf.register(kind="book")
@(marks := [])
class Loan(Item, *bases, metaclass=Meta, **options):
    limit: int = 3  # A comment.

    def renew(self, /, days: int = 7, *rest: *Shape, note, **extra) -> "Loan":
        global total, count
        total = yield days, *rest
        yield from self.items[1:, ::2, a:b:c, *rest, (n := 1), ...]

        def inner(*, key=lambda: 0):
            nonlocal days
            return *key, \
                days

    async def fetch(self):
        async with open(a) as (b, *c), d:
            async for e, in f: await e ** -2
        return [g async for g in h if g if not i for j in k]


class Empty(): pass

if a or b and not c < d <= e != f is not g not in h == i > j >= k is l in m:
    print(a | b ^ c & d << e >> f + g - h * i / j // k % l @ ~m, *n, sep="", *o, **p, end=q)
elif size := len({a: b, **c}) + len({*a, b}) + len({a: b for a, b in c}) + sum(a for a in b):
    assert (), ({}, [], [*a], (*a,), {b := 1}, {a for a in b})
else:
	raise Failure("a tab") from None

while True:
    try:
        continue
    except (A, B) as error:
        raise
    except:
        break
    else:
        pass
    finally:
        pass
else:
    try: pass
    except* A as group: pass

for index, (key, *values) in *a, b:
    with (open(a) as b,
          open(c),):
        with (a, b) as c, (d).e(): pass
else:
    pass

match (command, *rest):
    case 0 | -1.5 | 1 + 2j | "a" 'b' | None | True | False: pass
    case [first, *_] | (first, *_) if first: pass
    case Point(1, y=2) | Colour.RED as found: pass
    case {"key": (value), Keys.OTHER: [], **others}: pass
    case *match, case:
        match -case:
            case _: pass
