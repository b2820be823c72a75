import pytest

from ltigrade.problems.core.registry import all_types
from ltigrade.web.app import create_app
from ltigrade.workflows.practice import Selection, draw_exercise

OWN = "type=expm&given.A=[0 1; 0 0]"
FORM = {"answer.answer": "1", "type": "expm", "field": "answer", "text": "1"}
ACTIONS = ("preview", "check", "hints", "solution", "curves")


@pytest.fixture
def closed(site_workers):
    return create_app(open_solver=False, workers=site_workers).test_client()


@pytest.mark.parametrize("name", all_types())
def test_every_type_can_be_practised(client, name):
    query = f"type={name}&seed=1"
    page = client.get(f"/practice/problem?{query}").text
    key = draw_exercise(Selection(type=name, seed="1")).problem.key()
    answer = {f"answer.{field}": text for field, text in key.items()}
    assert all(f'name="{field}"' in page for field in answer)
    assert client.post(f"/practice/problem/check?{query}", data=answer).json["verdict"] == "correct"
    assert (
        "the curves differ" not in client.post(f"/practice/problem/curves?{query}", data=answer).json["html"]
    )
    assert len(client.post(f"/practice/problem/hints?{query}").json["hints"]) == 1


@pytest.mark.parametrize("query", ["", "topic=stability&type=&difficulty=hard", "bank=midterm"])
def test_a_fresh_problem_has_a_link_that_reproduces_it(client, query):
    first, second = (client.get(f"/practice/problem?{query}").location for _ in range(2))
    assert first != second
    page = client.get(first)
    assert page.status_code == 200
    assert page.text == client.get(first).text


@pytest.mark.parametrize(
    ("path", "reason"),
    [
        ("/practice/problem?size=big", "damaged"),
        ("/practice/problem?bank=problem_banks/midterm.toml", "There is no bank"),
        ("/practice/problem?type=diagonalize&structure=defective", "needs a diagonalizable matrix"),
        ("/practice/problem?topic=<i>", "&lt;i&gt;"),
        ("/own/problem?type=expm&given.A=[1 2 3]", "[1 2 3]</textarea>"),
        ("/own/problem?type=expm&given.A=</textarea><i>", "&lt;/textarea&gt;&lt;i&gt;</textarea>"),
        ("/own/problem", "type"),
    ],
)
def test_a_faulty_link_is_explained_and_keeps_what_was_typed(client, path, reason):
    response = client.get(path, follow_redirects=True)
    assert response.status_code == 422
    assert reason in response.text
    assert "<i>" not in response.text


def test_the_variable_of_an_own_g_settles_its_time(client):
    response = client.get("/own/problem?type=bibo_stability&given.G=1/z&given.time=continuous")
    assert response.status_code == 200


def test_a_closed_solver_refuses_every_route_that_takes_givens(closed):
    paths = ["/own/preview", *(f"/api/v1/{route}" for route in ("check", "solve", "preview", "generate"))]
    paths += [f"/own/problem/{action}?{OWN}" for action in ACTIONS]
    paths += [f"/practice/problem/{action}?type=expm&structure=J2(0)&seed=1" for action in ACTIONS]
    assert {path: closed.post(path, data=FORM).status_code for path in paths} == dict.fromkeys(paths, 403)
    assert [closed.get(path).status_code for path in ("/own", f"/own/problem?{OWN}")] == [403, 403]
    assert "/own" not in closed.get("/").text


def test_a_closed_solver_still_offers_practice_and_takes_no_givens_there(closed):
    plain, with_givens = (
        closed.post(f"/practice/problem/hints?{query}&seed=1", data={"count": 9})
        for query in ("type=expm", OWN)
    )
    assert plain.status_code == 200
    assert plain.json == with_givens.json


@pytest.mark.parametrize(
    "path", ["/", "/own", "/progress", "/missing", "/api/v1/types", f"/own/problem?{OWN}"]
)
def test_only_the_sites_own_files_may_run(client, path):
    headers = client.get(path).headers
    policy = dict(directive.split(" ", 1) for directive in headers["Content-Security-Policy"].split("; "))
    assert (policy["default-src"], policy["script-src"], policy["style-src"]) == (
        "'none'",
        "'self'",
        "'self'",
    )
    assert ("style-src-attr" in policy) == ("problem" in path)
    assert "Set-Cookie" not in headers
