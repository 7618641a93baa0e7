"""`chunkwright talk`"""

import io
import subprocess
import sys

COMMAND = [sys.executable, "-m", "chunkwright"]


def test_each_line_is_answered_before_the_next_is_typed():
    with subprocess.Popen([*COMMAND, "talk"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as eliza:
        for line, reply in [("I like my boat.", "Why do you like your boat?"), ("Bye!", "Goodbye.")]:
            print(line, file=eliza.stdin, flush=True)
            assert eliza.stdout.readline() == f"{reply}\n"
        assert eliza.wait(60) == 0


def test_the_talk_goes_on_until_a_line_says_only_bye(cli, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO("\nI said bye\nIt rained. My father\0 rang.\nbye\nHello\n"))
    assert cli("talk eliza") == (0, "Goodbye.\nTell me more about your father.\nGoodbye.\n", "")


def test_the_talk_ends_with_the_input(cli, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO("ping\nother"))
    assert cli("talk g.cascade", {"g.cascade": 'level l; "ping" -> emit Reply(text="pong");'}) == (0, "pong\n\n", "")


def test_a_grammar_with_no_reply_is_refused(cli):
    status, _, errors = cli("talk g.cascade", {"g.cascade": "level l; A -> B;"})
    assert (status, errors) == (2, "g.cascade: this grammar has nothing to say: no rule has `emit Reply(text=…)`\n")
