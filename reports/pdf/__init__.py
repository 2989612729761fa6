"""Reports as PDF: the SRS, the verification report, the LOPA worksheet and the SIF register."""

from reports.pdf.lopa import lopa_pdf
from reports.pdf.register import register_pdf
from reports.pdf.srs import srs_pdf
from reports.pdf.verification import verification_pdf

__all__ = ["lopa_pdf", "register_pdf", "srs_pdf", "verification_pdf"]
