"""Files that a program wrote. Nobody mends a pattern there, so they get no warnings."""

import re
from pathlib import PurePath

_FOLDERS = {"node_modules", "dist"}
# Where package managers copy other people's code.
_VENDORED = {".go": "vendor", ".php": "vendor", ".rb": "vendor", ".rs": "vendor"}
_NAME = re.compile(
    r"\.(?:min|bundle)\.[cm]?js\Z|_pb2(?:_grpc)?\.pyi?\Z|\.generated\.\w+\Z|\.(?:g|[dD]esigner)\.cs\Z"
)
_HEAD, _TAIL = 1500, 300  # Characters.
# Each is tried at the start of a comment's line, or of a sentence in it.
_NOTICE = re.compile(
    r"(?:^\W*?|[.!,:;-] +)(?:@generated\b"
    r"|DO NOT (?:EDIT|MODIFY)(?:\W*$|[.!:,]| -| (?i:by hand|manually|directly|this file))"
    r"|(?i:this (?:\w+ )?(?:file|code|module) (?:is|was|has been) "
    r"(?:auto-?|automatically )?generated\b)"
    r"|(?:(?i:auto-?|automatically |parser |code |file )generated|Generated|GENERATED)"
    r" (?i:(?:automatically )?(?:by|from|with)) )"
)
_COMMENTS = re.compile(
    r"""(?:\s++|(?:#|//).*+|/\*(?s:.*?)(?:\*/|\Z)|["']use strict["'];?"""
    r"""|[ru]?("{3}|'{3})(?s:.*?)(?:\1|\Z))*+"""
)
# How Rollup, webpack and Browserify start a bundle.
_BUNDLE = re.compile(
    r"\(function ?\(global, factory\) ?\{\s*typeof exports ===|webpackUniversalModuleDefinition"
    r"|// webpackBootstrap|^\(function\(f\)\{if\(typeof exports===",
    re.MULTILINE,
)
_SOURCE_MAP = re.compile(r"^//[#@] sourceMappingURL=[^\s`]*+\s*+\Z", re.MULTILINE)
_SCRIPTS = (".js", ".mjs", ".cjs")
_LONG_LINE = 500
_TIGHT = re.compile(r"[;{}](?:var |return|function|if\(|for\()|=function\(|\)\{[a-z]")


def why_generated(path: PurePath, text: str) -> str:
    """Why a file counts as generated; empty if it does not. `path` is within its project."""
    if _NAME.search(path.name) or (path.suffix in _SCRIPTS and _is_minified(text)):
        return "it is minified or generated"
    folders = {*_FOLDERS, _VENDORED.get(path.suffix)}
    if folder := next((each for each in path.parts[:-1] if each in folders), None):
        return f"it is in a folder {folder}"
    comments = _COMMENTS.match(text, 0, _HEAD)
    if comments and any(
        map(_NOTICE.search, (line.removeprefix("r") for line in comments[0].splitlines()))
    ):
        return "it says that it is generated"
    is_bundle = _BUNDLE.search(text, 0, _HEAD) or _SOURCE_MAP.search(text, len(text) - _TAIL)
    return "it is a bundle" if is_bundle else ""


def _is_minified(text: str) -> bool:
    """Whether most of a script is in long lines of code with no spaces. A long list is no code."""
    long = [line for line in text.split("\n") if len(line) > _LONG_LINE]
    size = sum(map(len, long))
    return 2 * size > len(text) and sum(len(_TIGHT.findall(line)) for line in long) > size / 300
