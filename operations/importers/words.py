"""What people write in the cells of a maintenance log. A word that could mean either choice, such as X, is left out."""

from typing import Any

from operations.models import Demand, Failure, Kind, ProofTest


def _spelt(choices: Any, **others: str) -> dict[str, list[str]]:
    return {value: [str(label), *others[value].split(", ")] for value, label in choices.choices}


TEST_KINDS = _spelt(
    Kind,
    proof="Full, Full test, Full stroke, Full stroke test, FST, Function test, Functional test, 정기시험, 검증시험, "
    "작동시험, 기능시험, 전체",
    partial="PST, PVST, Partial stroke, Partial test, 부분, 부분시험, 부분행정시험, 부분작동시험",
)
CONDITIONS = _spelt(
    ProofTest.Condition,
    **{
        "pass": "Passed, P, OK, O.K., Good, Sat, Satisfactory, Acceptable, i.O., 합격, 양호, 정상, 적합, 이상없음, ○",
        "fail": "F, NG, N.G., NOK, Not OK, No good, Bad, Faulty, Unsat, Unsatisfactory, n.i.O., 불합격, 불량, 비정상, "
        "부적합, 고장",
    },
)
DEMAND_KINDS = _spelt(
    Demand.Kind,
    demand="Real, Genuine, True demand, Process demand, Real trip, 실제, 실제 요구, 실제 작동, 실제 트립",
    spurious="False, False trip, Nuisance, Nuisance trip, 오작동, 오동작, 오트립",
)
OUTCOMES = _spelt(
    Demand.Outcome,
    success="Successful, OK, Pass, Passed, Safe state, Tripped, 성공, 정상, 정상 작동, 양호",
    partial="Late, Slow, Degraded, Partial success, 부분 작동, 부분 성공, 지연",
    failure="Fail, Failed, NG, NOK, Not OK, Failed to trip, Did not trip, 실패, 미작동, 부동작, 불량",
)
EFFECTS = _spelt(Failure.Effect, dangerous="D, 위험, 위험 고장, 위험측", safe="S, 안전, 안전 고장, 안전측")
DETECTIONS = _spelt(
    Failure.Detection,
    undetected="U, No, Hidden, Unrevealed, Not detected, 미검출, 미감지, 아니오",
    detected="D, Yes, Revealed, 검출, 감지, 예",
)
CLASSES = {
    "DU": ["DU", "Dangerous undetected", "λDU", "위험 미검출", "위험 미감지"],
    "DD": ["DD", "Dangerous detected", "λDD", "위험 검출", "위험 감지"],
    "SU": ["SU", "Safe undetected", "λSU", "안전 미검출", "안전 미감지"],
    "SD": ["SD", "Safe detected", "λSD", "안전 검출", "안전 감지"],
}
NATURES = _spelt(Failure.Nature, random="Random hardware, 우발, 우발 고장, 무작위", systematic="계통, 계통적, 체계적")
FOUND_BY = _spelt(
    Failure.FoundBy,
    proof_test="Test, Function test, Functional test, 정기시험, 검증시험, 작동시험",
    partial_test="PST, PVST, Partial stroke, 부분행정시험",
    diagnostics="Diagnostic, Self-test, Diagnostic alarm, 진단, 자가진단",
    demand="On demand, 실제 요구",
    spurious_trip="False trip, Nuisance trip, 오작동, 오동작",
    inspection="Visual inspection, Walkdown, Operator round, 점검, 순찰, 육안 점검",
    other="Unknown, 기타",
)
REMEDIES = _spelt(Failure.Remedy, repair="Repaired, Fixed, 수리, 보수", replacement="Replace, Replaced, 교체, 교환")
STANDINGS = CURRENT, CORRECTED, WITHDRAWN = "Current", "Corrected", "Withdrawn"  # values of a file's column
