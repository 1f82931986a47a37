"""What is said of a file that is past a limit."""

from faxp import limits

TOO_LARGE = f"the file is larger than the limit of {limits.MAX_FILE // 10**6} MB"
TOO_DEEP = f"the file nests deeper than the limit of {limits.MAX_FILE_DEPTH}, and is not read"
