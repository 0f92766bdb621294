"""Keeps a spreadsheet program from running text as a formula, or turning it into a number."""

import re

_MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_AT_RISK = re.compile(
    r"'*(?:[=+\-@\t\r].*"  # A formula.
    r"|0[0-9]+|[0-9]{12,}|[0-9.,]+e[-+]?[0-9]+|[$(]?[0-9]*[.,][0-9.,]+[%)]?|\$[0-9]+|[0-9]+%"
    r"|[0-9]{1,2}[-/:][0-9]{1,4}([-/:][0-9]+)?|[0-9]{4}[-/][0-9]{1,2}([-/][0-9]{1,2})?"  # A date.
    rf"|{_MONTH}[- ]?[0-9]{{1,4}}|[0-9]{{1,2}}[- ]?{_MONTH}|true|false)",
    re.IGNORECASE | re.DOTALL,
)


def guarded(text: str) -> str:
    """With an apostrophe in front if it needs one, or looks as if it had been given one."""
    return f"'{text}" if _AT_RISK.fullmatch(text) else text


def is_guarded(text: str) -> bool:
    return text.startswith("'") and bool(_AT_RISK.fullmatch(text))
