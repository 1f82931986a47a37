"""A fault of faxp's own is logged, and spoils no more than the rule or the test that met it."""

from faxp.errors import Span
from faxp_ls.document.diagnostic import Diagnostic, DiagnosticCode


def logged(error: Exception, span: Span) -> Diagnostic:
    """Logs an unexpected exception, and returns the diagnostic that tells the user of it."""
    import logging  # Slow to import, and seldom needed.

    if isinstance(error, MemoryError):
        return Diagnostic(span, DiagnosticCode.LIMIT, "faxp ran out of memory here")
    logging.getLogger("faxp_ls").error("a fault in faxp", exc_info=error)
    return Diagnostic(
        span, DiagnosticCode.INTERNAL, f"faxp failed here, with {type(error).__name__}: see its log"
    )
