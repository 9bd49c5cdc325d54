import json

from simulator import load_scenario, simulate
from tests.helpers import Client, clean_upload, interrupt, serving


def outcomes(path):
    results = json.loads(path.read_text())["results"]
    return {(result["outcome"], result["id"]) for result in results if result["outcome"] != "pass"}


def test_findings_print_as_they_arrive_and_the_reports_on_ctrl_c(tmp_path):
    with serving("--report", "r.json", "--report", "r.html", cwd=tmp_path) as (url, process):
        client, records = Client(url, "ann@example.org"), clean_upload()
        records[4]["duration"] += 600_000
        route = f"/v1/datasets/{client.new_set()}/data"
        client.post(route, json=records)
        assert process.stdout.readline() == "FAIL stream/overlap\n"
        readings = [{"type": "cbg", "time": "2024-01-01T00:00:00Z"}] * 1001
        client.post(route, json=[*readings, records[0] | {"rate": "1"}])
        code, output = interrupt(process)
    assert code == 1
    assert outcomes(tmp_path / "r.json") == {
        ("fail", "stream/overlap"),
        ("fail", "record/wrong-value"),
        ("fail", "protocol/refused"),
        ("fail", "protocol/never-closed"),
        ("warn", "protocol/batch-size"),
    }
    assert "(at /1001/rate)" in output
    assert "ann@example.org" not in output + (tmp_path / "r.html").read_text()


def test_a_good_uploader_passes_however_it_batches_and_repeats(tmp_path):
    history = simulate(load_scenario("everyday-omnipod"))
    with serving("--report", "r.json", cwd=tmp_path) as (url, process):
        client, other = Client(url), Client(url, "bob")
        for _ in range(2):
            route = f"/v1/datasets/{client.new_set()}"
            for record in history.records("platform")[::-1]:
                client.post(f"{route}/data", json=[record])
            client.put(route)
            other.post("/data", json=history.records("jellyfish"))
        code, output = interrupt(process)
    assert (code, outcomes(tmp_path / "r.json"), "FAIL" in output) == (0, set(), False)


def test_no_upload_is_no_pass(tmp_path):
    with serving("--report", "r.json", cwd=tmp_path) as (_, process):
        process.terminate()
        assert process.wait(60) == 2
    assert outcomes(tmp_path / "r.json") == {("error", "serve")}
