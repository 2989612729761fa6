from pathlib import Path

import pytest

from sifcalc import calculate
from sifcalc.sif import FINDING_CODES
from sifcalc.sif.finding_texts import TEXTS
from tests.sifcalc.finding_examples import EXAMPLES

DOCS = Path(__file__).parents[2] / "docs"


@pytest.mark.parametrize("code", sorted(TEXTS.codes))
def test_each_code_can_be_raised(code):
    assert code in [finding["code"] for finding in calculate(EXAMPLES[code])["findings"]]


def test_each_code_is_in_the_manual():
    text = "".join((DOCS / name).read_text(encoding="utf-8") for name in ("documents.md", "response-time.md"))
    assert [code for code in sorted(FINDING_CODES) if f"`{code}`" not in text] == []


def test_a_finding_cannot_have_another_code():
    with pytest.raises(KeyError, match="made_up"):
        TEXTS.finding("made_up", "error")
