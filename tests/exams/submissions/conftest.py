import pytest

from ltigrade.exams.submissions.collecting import Collector
from ltigrade.exams.submissions.headings import headings_of
from ltigrade.exams.submissions.matching.matches import match_submissions, roster_of
from tests.exams.classroom import issue, save


@pytest.fixture
def read(tmp_path):
    """Gives each student's attempts, and all notices as one text."""

    def read(*contents, name="in.csv", lettered=False, **options):
        exam = issue(tmp_path / "exam", lettered)
        collector = Collector(headings_of(exam), roster_of(exam), **options)
        for number, content in enumerate(contents):
            path = tmp_path / str(number) / name
            if isinstance(content, dict):
                for member, text in content.items():
                    save(path / member, text)
            else:
                save(path, content)
            collector.add(path)
        found = match_submissions(exam, headings_of(exam), collector.submissions, collector.accounts)
        matches, notices = found.students, found.notices
        notices += filter(None, (matched.repeat_notice("last") for matched in matches))
        attempts = {matched.student.id: matched.attempts() for matched in matches if matched.submissions}
        return attempts, "\n".join(collector.notices + notices)

    return read
