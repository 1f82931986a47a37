"""Patterns that a template engine may fill in before their own tool reads them."""

import re

from faxp_ls.document.model import RuleDef

_PLACEHOLDER = re.compile(r"(?<![\\\[])(?:\{\{|\{%|<%|<\?[=p]|\$\{[A-Za-z_])")


def skip_if_templated(rule: RuleDef) -> None:
    """Takes a rule's pattern away if it has a placeholder, such as `{{ name }}` or `${NAME}`."""
    if rule.pattern and _PLACEHOLDER.search(rule.pattern.text):
        rule.spec, rule.pattern, rule.is_computed = None, None, True
        rule.flaw = "the pattern has what looks like a template's placeholder"
        rule.tests = [test for test in rule.tests if not test.is_implicit]
