"""Pieces of each flavor's and file format's syntax, right and wrong, to be joined at random."""

_CHARACTERS = [*"()()[][]{}|*+?^$.\\-,#:<>=!abx012 \né"]
_COMMON = r"""
    (?: (?= (?! (?<= (?<! (?> (?# (? (?i) (?x) (?x: (?-x: (?i-s: [^ {1} {1,2} {,2} {2,1} {,} a-z \1
    \2 \0 \08 \101 \400 \8 \x4 \x41 \u0041 \b \B \A \Z \z \d \W \q \- \] \) \N (a)
"""
_OWN = {
    "python": r"(?P<a> (?P<b> (?P=a) (?(1) (?(a) (?P (?a) (?u) (?L) \U00000041 \N{DIGIT}",
    "pcre": r"""
        (?<a> (?'b' (?P<a> (?P=a) (?&a) (?P>b) (?1) (?-1) (?+1) (?(1) (?(<a>) (?(a) (?(DEFINE)
        (?(-1) (?(?=a) (?(R) (?| (?J) (?n) (?^) (?xx) (?aD) (?C1) (?C"a") (*F) (*pla: (*nlb:
        (*atomic: (*UCP) \Q \E \Q\E \g1 \g{-1} \g{a} \g<1> \g \k<a> \k{b} \k \K \G \R \X \h \v \e
        \cA \c \o{101} \o \x{41} \x{100} \x \N{U+41} \N{2} \pL \p{^Lu} \p{Greek} \p{X} \p \11 \18
        [:alpha:] [:^digit:] [:foo:] [.a.] [: :] [[:<:]] (?[ ]) [a] & (?(VERSION>=10.4) {65536} \L
    """,
    "javascript": r"""
        (?<a> (?<b> (?<$é> (?<1> \k<a> \k<c> \k \cA \c1 \c \u{41} \u{11000f} \ud83d \ude00 😀 \p{L}
        \p{Letter} \p{lu} \P{Script=Greek} \p{sc=greek} \p{Greek} \p \q{ab|c} \q{} \q{a} -- && [a]
        [[a-z] \/ \& \11 \18 \e \v / & ~~
    """,
    "rust": r"""
        (?<a> (?P<b> (?U) (?R) (?-u) (?u) (?ii) \x{41} \u{41} \U00000041 \x{d800} \pL \p{Greek}
        \p{X} \p{sc=Greek} \p{is_lu} \p [:alpha:] [:^digit:] [:foo:] && -- ~~ & [a] [[a-z] \< \>
        \b{end} \& \Q \v \e
    """,
    "java": r"""
        (?<a> (?<b1> (?<_> \k<a> \k \Q \E \cA \c \x{41} \pL \p{IsGreek} \p{InGreek} \p{Alpha} \p{X}
        \p{sc=Greek} \p{javaDigit} \p [:alpha:] && & [a] [[a-z] \G \R \h \v \e \11 \0101 (?U) (?d)
        *+
    """,
    "dotnet": r"""
        (?<a> (?'b' (?<a-b> (?<1> \k<a> \k'b' \k<1> \<a> \k (?(1) (?(a) (?n) (?I) \cA \c \c1 \pL
        \p{L} \p{IsGreek} \p{X} \p [:alpha:] -[ [a] [[a-z] \G \v \e \11 \18 \_ \&
    """,
    "ruby": r"""
        (?<a> (?'b' \k<a> \k<1> \g<a> \g<1> \k \g (?(1) (?(<a>) (?m) (?a) (?u) (?~ \cA \C-a \c
        \u{41} \p{L} \p{^Lu} \p{Alpha} \p{X} \p [:alpha:] [:^digit:] [:foo:] && & [a] [[a-z] \G \K
        \R \h \v \e \11 \18 \Q *+
    """,
}
_OWN["re2"] = _OWN["go"] = r"""
    (?<a> (?P<b> (?P<1> (?U) (?s-) \Q \E \x{41} \x{110000} \pL \p{Greek} \p{^Lu} \p{greek} \p{Grek}
    \p{Letter} \p [:alpha:] [:^digit:] [:foo:] [: :] {01} {1001} {100} \11 \18 \_ \v \e \C
"""
_OWN["ere"] = _OWN["bre"] = r"""
    \( \) \( \) \(a\) \{ \} \{1\} \{1,2\} \| \+ \? \< \> \` \' \w \s [:alpha:] [:foo:] [.a.] [=a=]
    [.-.] [: :] [. [a-c] []
"""
FRAGMENTS = {flavor: [*_CHARACTERS, *_COMMON.split(), *own.split()] for flavor, own in _OWN.items()}
FRAGMENTS["python"].append(r"\N{DIGIT ONE}")
FRAGMENTS["pcre"] += ["{ 1, 2 }", "{1 2}"]

FILE_SCRAPS = [
    *"\\\"'/|{}[]()<>^$*+?-!:;,#% \t\n\r\0é😀\ud800²0",
    *("99999999999", "-3", "\\\n", "/*", "*/", '\n# match: "a"\n', "\n[a]\n", "\nr = /a/\n"),
    *("mode: lexer\n", "flags: b\n", "flavor: pcre\n", "alphabet: [a-z]\n", "wildcard: 0..inf\n"),
    *("%%\n", "{-}", "(?x:", "<*>", "<<EOF>>", "%x A\n", "%option caseless\n", " REJECT;", " |\n"),
    *("; distance:", "; within:", "; offset:", "; depth:", "; dsize:", "; isdataat:", ",relative"),
    *('; content:!"a"', '; pcre:"/a/R"', "; byte_test:1,>,1,0", "; endswith", "; http.uri"),
]
