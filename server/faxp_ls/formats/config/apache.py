"""What Apache gives a `RewriteRule` to match, which depends on the section that it stands in."""

import re
from bisect import bisect_right

from faxp.budget import watched
from faxp_ls.kinds.regex.request_paths import RequestPath

_TAG = re.compile(r"(?im)^[ \t\ufeff]*+<(/?)(\w+)([^\r\n>]*)")
_BASE = re.compile(r"""(?im)^[ \t\ufeff]*+RewriteBase[ \t]+"?(/[^\s"]*)""")
_KEEPS_SLASHES = re.compile(r"(?im)^[ \t\ufeff]*+MergeSlashes[ \t]+Off\b")
# In these the subject is a path on disk, or what is left of one.
_ON_DISK = re.compile("(?:location|files|proxy)(?:match)?|directorymatch|if|elseif|else")
_ANY_FOLDER = re.compile(r"""\s*(?:~.*|"?/"?\s*)|.*[*?].*""")
_DEEPEST = 50


class Sections:
    """The sections that are open at each place of a file."""

    def __init__(self, text: str, *, is_htaccess: bool) -> None:
        self._starts, self._open = [0], [("directory",) if is_htaccess else tuple[str, ...]()]
        for tag in watched(_TAG.finditer(text)):
            name = tag[2].lower()
            if _ON_DISK.fullmatch(name) or (name == "directory" and _ANY_FOLDER.fullmatch(tag[3])):
                name = f"<{tag[2]}{tag[3]}>"
            around = self._open[-1]
            self._starts.append(tag.start())
            self._open.append(around[:-1] if tag[1] else (*around[-_DEEPEST:], name))
        base = _BASE.search(text) if is_htaccess else None
        self._folder = base[1].rstrip("/") + "/" if base else "/"
        self._merges_slashes = not _KEEPS_SLASHES.search(text)

    def request_at(self, offset: int) -> RequestPath | str:
        """How the subject is made of a URL, or else why that is not known."""
        around = self._open[bisect_right(self._starts, offset) - 1]
        if section := next((name for name in around if name.startswith("<")), None):
            return f"in {section}, what Apache matches depends on the file's path on disk"
        folder = self._folder if "directory" in around else None
        # A file with no section may be included in a <Directory>.
        is_rooted = "virtualhost" in around and not folder
        return RequestPath("Apache", folder, is_rooted, self._merges_slashes)
