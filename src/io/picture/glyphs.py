"""Prints glyphs.cpp. It needs fontTools, and is not part of the build.

    python3 glyphs.py DejaVuSans.ttf > glyphs.cpp && clang-format -i glyphs.cpp
"""
import sys

from fontTools.ttLib import TTFont

RANGES = [(0x20, 0x7E), (0x391, 0x3A1), (0x3A3, 0x3A9), (0x3B1, 0x3C9), (0x2080, 0x2089)]
OTHERS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻−–—×·°±≈≤≥∂∇∞√ϕϵµ’äöüéèáñç\ufffd"
UNITS_PER_EM = 512


def number(value):
    """Two digits in base 40 from '0', with '~' for the '?' that could start a trigraph."""
    return "".join(chr(ord("0") + digit) for digit in divmod(value + 400, 40)).replace("?", "~")


def outline(font, name, scale):
    points, ends, flags = font["glyf"][name].getCoordinates(font["glyf"])
    text = ""
    for i, (x, y) in enumerate(points):
        # The lowest bit of x says whether the point is on the curve.
        text += number(2 * round(x * scale) + (flags[i] & 1)) + number(round(y * scale))
        text += " " if i in ends else ""
    return text


def main():
    font = TTFont(sys.argv[1])
    scale = UNITS_PER_EM / font["head"].unitsPerEm
    codes = {code for first, last in RANGES for code in range(first, last + 1)}
    codes |= set(map(ord, OTHERS))
    data = ""
    for code in sorted(codes):
        name = font.getBestCmap()[code]
        advance = round(font["hmtx"][name][0] * scale)
        data += f"{code:04x}{number(advance)}{outline(font, name, scale)}|"
    print("// Outlines from DejaVu Sans, printed by glyphs.py. Copyright (c) 2003 Bitstream, Inc.")
    print("// and (c) 2006 Tavmjong Bah; the terms are in glyphs.LICENSE.")
    print('#include "io/picture/glyphs.hpp"\n\nnamespace spin::detail::picture {\n')
    print("const std::string_view packed_glyphs =")
    print("\n".join(f'    "{data[i:i + 92]}"' for i in range(0, len(data), 92)) + ";")
    print("\n}  // namespace spin::detail::picture")


main()
