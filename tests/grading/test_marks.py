from flint import fmpq

from ltigrade.algebra.numbers.parameters import PROBES, probe
from ltigrade.grading.marks import Finding, wrong
from ltigrade.notation.message import Message, Position, Quoted


def test_a_mistake_is_carried_on_lazily_and_keeps_its_name():
    log = []
    finding = Finding("Check the sign.", "sign", 0.25)
    mistake = finding.giving(lambda: log.append("first") or 0).then(lambda x: x + 3).then(lambda x: 2 * x)
    assert not log
    assert (mistake.carry_out(), log) == (6, ["first"])
    assert (mistake.code, mistake.share, mistake.hint.text) == ("sign", 0.25, "Check the sign.")


def test_a_mistake_that_cannot_occur_leads_to_nothing():
    assert Finding("Check it.", "sign").giving(lambda: None).then(lambda _: 1).carry_out() is None


def test_a_probe_is_noticed_wherever_a_finding_quotes_it():
    def noticed(x):
        said = [Message("It is {x}.", x=hole) for hole in (x, [fmpq(1), x], Quoted(x, "that"))]
        findings = [*map(Finding, said), Finding("Check it.", detail=said[0])]
        return {finding.may_quote_a_probe for finding in findings}

    assert all(noticed(probe(name, index)) == {True} for name in "akm" for index in range(PROBES))
    assert noticed(fmpq(-3, 4)) == {False}


def test_only_a_position_names_an_entry():
    assert Finding(Message("Look at {at}.", at=[Position(1, 2)])).names_entries
    assert not Finding(Message("Look at entry {at}.", at=1)).names_entries


def test_a_wrong_mark_earns_only_what_it_is_given():
    mark = wrong("Check it.", "sign", entries=0.5)
    assert (mark.correct, mark.entries, mark.modes) == (False, 0.5, 0)
    assert [(finding.code, finding.share) for finding in mark.findings] == [("sign", 0)]
