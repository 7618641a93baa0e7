import threading
import time

from chunkwright.model.errors import input_error
from tests.gui.driving import GRAMMAR, settle


def endless(progress):
    while True:
        progress(0.5)
        time.sleep(0.001)


def test_work_runs_on_another_thread_and_its_result_arrives_on_this_one(session):
    seen = []
    session.jobs.start("job", lambda _: threading.get_ident(), lambda it: seen.extend([it, threading.get_ident()]))
    settle(session)
    assert seen[0] != seen[1] == threading.get_ident()


def test_a_newer_job_replaces_one_with_its_key(session):
    seen = []
    session.jobs.start("job", endless, seen.append, stopped=lambda: seen.append("stopped"))
    session.jobs.start("job", lambda _: "second", seen.append)
    settle(session)
    assert seen == ["second"]


def test_an_edit_stops_only_the_jobs_that_depend_on_the_grammar(session):
    seen = []
    session.jobs.start("one", endless, seen.append, stopped=lambda: seen.append("stopped"))
    session.jobs.start("two", lambda _: "kept", seen.append, until_edit=False)
    session.jobs.cancel_for_edit()
    settle(session)
    assert seen == ["stopped", "kept"]


def test_jobs_in_one_lane_run_in_order(session):
    seen = []
    session.jobs.start("slow", lambda _: time.sleep(0.02) or "slow", seen.append, lane="one")
    session.jobs.start("quick", lambda _: "quick", seen.append, lane="one")
    settle(session)
    assert seen == ["slow", "quick"]


def test_bad_input_becomes_a_message(session):
    def work(_):
        raise input_error("no such tag", "text.conll", 3)

    seen = []
    session.message.connect(seen.append)
    session.jobs.start("job", work, seen.append)
    settle(session)
    assert seen == ["text.conll:3:1: no such tag"]


def test_the_stages_after_an_edit_run_one_after_the_other(session, load):
    workspace, seen = load(), []

    def note():
        busy = [key for key in ("check", "trace", "parse", "tests") if session.jobs.running(key)]
        seen.extend(busy if busy != seen[-1:] else [])

    session.jobs.changed.connect(note)
    session.set_text(workspace.main, GRAMMAR.replace("DET*", "DET?"))
    session.evaluator.run()
    settle(session)
    assert seen == ["check", "trace", "parse", "tests"]
    assert session.evaluator.current
