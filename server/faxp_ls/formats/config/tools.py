"""What the tools in `known.toml` do that its tables cannot say."""

from dataclasses import replace

from faxp.errors import Error
from faxp_ls.kinds.regex.tool_spec import ToolSpec

# Renovate's binding of RE2 respells these names of JavaScript's.
_LONG_PROPERTY = (
    r"\\[pP]\{(?:(?:Script|sc)=\w+|(?:\w+_)?(?:Letter|Mark|Number|Punctuation|Symbol|Separator)"
    r"|Other|Control|Format|Surrogate|Private_Use|Unassigned)\}",
    "Renovate's long names of Unicode properties are not modelled",
)
_LEAVES_ITS_GROUP = (
    r"\)",
    "this pattern closes the group that Prometheus puts around it, which is not modelled",
)
_MODSECURITY_3 = ("ModSecurity 3, where ^ and $ also match at line breaks", "smb")


def as_its_tool_takes_it(spec: ToolSpec, tool: str) -> ToolSpec:
    if tool == "renovate":
        return replace(spec, refused=(*spec.refused, _LONG_PROPERTY))
    if tool == "modsecurity":
        return replace(spec, newer=_MODSECURITY_3)
    if tool == "prometheus" and not parses(spec):
        wrapped = replace(spec, pattern=f"^(?s:{spec.pattern!s})$")
        return replace(spec, refused=(_LEAVES_ITS_GROUP,)) if parses(wrapped) else spec
    return spec


def parses(spec: ToolSpec) -> bool:
    try:
        spec.tree()
    except Error:
        return False
    return True
