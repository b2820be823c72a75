import json
import re
from contextlib import closing

import pytest

from ltigrade.problems.core.registry import all_types
from ltigrade.web.api import jobs
from ltigrade.web.app import create_app
from ltigrade.web.limits import Limits
from ltigrade.web.workers import JobWorkers
from ltigrade.workflows.check import check_line

PROBLEM = {"type": "expm", "given": {"A": "[0 1; 0 0]"}}
RIGHT = PROBLEM | {"id": "a", "answer": "[1 t; 0 1]"}
POSTS = ("check", "generate", "solve", "preview")


def post(client, route, body):
    return client.post(f"/api/v1/{route}", data=body if isinstance(body, bytes) else json.dumps(body))


def test_check_gives_what_the_command_gives(client):
    reply = post(client, "check", RIGHT).json
    assert reply == json.loads(check_line(json.dumps(RIGHT).encode()))
    assert (reply["id"], reply["verdict"]) == ("a", "correct")


def test_a_batch_keeps_its_order_and_one_fault_spoils_no_other(client):
    response = post(client, "check", [RIGHT, 7, RIGHT | {"type": "nope"}, RIGHT | {"answer": "[1 \ud800"}])
    assert response.status_code == 200
    assert [result["verdict"] for result in response.json] == ["correct", "error", "error", "unreadable"]


def test_what_a_batch_has_no_time_for_is_undecided():
    reply, _ = jobs.check(json.dumps([RIGHT]).encode(), Limits(seconds=0))
    assert [(one["id"], one["verdict"], one["score"]) for one in json.loads(reply)] == [
        ("a", "undecided", None)
    ]


def test_generated_problems_pass_check_and_follow_their_seed(client):
    wish = {"type": "diagonalize", "count": 3, "seed": "s"}
    requests = post(client, "generate", wish).json
    assert requests == post(client, "generate", wish).json
    assert [result["verdict"] for result in post(client, "check", requests).json] == ["correct"] * 3


def test_solve_uses_the_method_asked_for(client):
    solution = post(client, "solve", PROBLEM | {"method": "series"}).json
    assert (solution["method"], solution["answer"]) == ("series", "[1, t; 0, 1]")


def test_a_preview_differs_only_in_what_was_typed(client):
    right, wrong = (post(client, "preview", PROBLEM | {"answer": f"[1 t; 0 {n}]"}).text for n in (1, 7))
    assert wrong.replace("7]", "1]").replace("7<", "1<").replace('7"', '1"').replace("7 ", "1 ") == right


def test_a_preview_places_a_fault_in_its_field(client):
    request = {
        "type": "diagonalize",
        "given": {"A": [[1, 0], [0, 2]]},
        "answer": {"T": "[1 0; 0 1]", "J": "1 + ]"},
    }
    readings = post(client, "preview", request).json
    assert readings["T"]["cells"] == [["1", "0"], ["0", "1"]]
    assert (readings["J"]["readable"], readings["J"]["at"]) == (False, 4)


@pytest.mark.parametrize(
    ("answer", "cells"), [("[1; 2], [3; 4]", [["1", "3"], ["2", "4"]]), ("[1; 2], 2*[3; 4]", None)]
)
def test_listed_vectors_come_as_the_columns_of_a_grid(client, answer, cells):
    request = {"type": "range_space", "given": {"A": "[1 0; 0 1]"}, "answer": answer}
    assert post(client, "preview", request).json["cells"] == cells


@pytest.mark.parametrize("route", POSTS)
@pytest.mark.parametrize(
    ("body", "status"),
    [
        (b"", 400),
        (b"{", 400),
        (b"\xff{}", 400),
        (b"[" * 100_000, 400),
        (b"null", 422),
        (b"{}", 422),
        (b" " * 2_000_001, 413),
    ],
    ids=["empty", "cut", "binary", "deep", "null", "bare", "large"],
)
def test_a_bad_body_gets_a_reason(client, route, body, status):
    response = post(client, route, body)
    assert response.status_code == status
    assert len(response.json["error"]) > 10


@pytest.mark.parametrize(
    ("route", "body", "status", "reason"),
    [
        ("check", RIGHT | {"type": "expn"}, 422, "Did you mean 'expm'"),
        ("check", [RIGHT] * 1001, 413, "at most 1,000"),
        ("generate", {"type": "expm", "count": 101}, 422, "at most 100"),
        ("generate", {"type": "expm", "cuont": 2}, 422, "cuont"),
        ("generate", {"type": "expm", "size": 9}, 422, "size"),
        ("solve", {"type": "expm", "given": {"A": "[1 2 3]"}}, 422, "square"),
        ("solve", PROBLEM | {"method": "guess"}, 422, "no method"),
        ("preview", PROBLEM | {"answer": {"T": "1"}}, 422, "no answer field"),
        ("types", {}, 405, "not allowed"),
        ("nothing", {}, 404, "not found"),
    ],
)
def test_a_faulty_request_names_its_fault(client, route, body, status, reason):
    response = post(client, route, body)
    assert response.status_code == status
    assert reason in response.json["error"]


def test_work_past_the_deadline_is_refused():
    with closing(JobWorkers()) as workers:
        client = create_app(limits=Limits(seconds=0.01), workers=workers).test_client()
        response = post(client, "generate", {"type": "expm", "size": 6, "count": 100})
    assert response.status_code == 422
    assert "0.01 seconds" in response.json["error"]


def test_past_the_rate_limit_only_health_answers(site_workers):
    client = create_app(limits=Limits(requests_per_minute=2), workers=site_workers).test_client()
    responses = [client.get("/api/v1/types") for _ in range(3)]
    assert [response.status_code for response in responses] == [200, 200, 429]
    assert 0 < int(responses[-1].headers["Retry-After"]) <= 61
    assert client.get("/api/v1/health").json == {"status": "ok"}


def test_types_lists_every_type_with_its_givens(client):
    types = {kind["name"]: kind for kind in client.get("/api/v1/types").json}
    assert list(types) == list(all_types())
    assert [given["name"] for given in types["zoh"]["givens"]] == ["A", "B", "C", "D", "Ts", "assume"]


def test_the_description_covers_every_route_and_every_key_of_the_replies(client, site_app):
    response = client.get("/api/v1/openapi.json")
    routes = {
        rule.rule.removeprefix("/api/v1") for rule in site_app.url_map.iter_rules() if "/api/" in rule.rule
    }
    assert set(response.json["paths"]) == routes - {"/openapi.json"}
    schemas = response.json["components"]["schemas"]
    assert set(re.findall(r"#/components/schemas/(\w+)", response.text)) == set(schemas)
    for schema, reply in (
        (schemas["Result"], post(client, "check", RIGHT | {"working": "A = A"}).json),
        (schemas["Solution"], post(client, "solve", PROBLEM).json),
        (schemas["Reading"]["oneOf"][0], post(client, "preview", RIGHT).json),
        (schemas["Type"], client.get("/api/v1/types").json[0]),
    ):
        assert set(schema["properties"]) == set(reply)
