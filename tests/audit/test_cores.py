import threading

from readingroom.admin.audit import run


def test_a_slow_work_does_not_leave_the_other_cores_idle(folder, serve, monkeypatch):
    ids = [f"w{number:02}" for number in range(70)]
    for id in ids:
        folder.work(id)
    services, problems, last_begun = serve().services, run._problems, threading.Event()
    expected = run.audit(services, ids).findings

    def slowly(services, decision):
        if decision.work.id == ids[-1]:
            last_begun.set()
        assert decision.work.id != ids[0] or last_begun.wait(30)
        return problems(services, decision)

    monkeypatch.setattr(run, "usable_cores", lambda: 2)
    monkeypatch.setattr(run, "_problems", slowly)
    assert run.audit(services, ids).findings == expected != []
