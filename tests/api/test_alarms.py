"""Alarms through the API: their kinds, their states and their notices."""

import json
import time
from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone
from standardwebhooks import Webhook

from pipewarden.apps.alarms import notices, sending, survey, watching
from pipewarden.apps.alarms.models import Notice
from tests.api.world import PIPE, WORN_PIPE, client_for, ok, refused
from tests.support.receivers import mail_server, webhook_receiver


class Desk:
    """A line with an MAOP of 68.95 bar, and one transmitter on it."""

    def __init__(self, world, monkeypatch):
        self.world, self.api, self._monkeypatch = world, world.api, monkeypatch
        self.pipeline = world.pipeline(10, PIPE)
        self.tag = world.tag("PT", world.asset(self.pipeline, 0), "pressure", "bar")
        self._time_s = time.time() - 300

    def send(self, *values, quality="good", step_s=1):
        rows = []
        for value in values:
            self._time_s += step_s
            rows.append({"tag": "PT", "time": self._time_s, "value": value, "quality": quality})
        ok(self.api.post("readings/", rows))
        return rows

    def add(self, kind="high", **settings):
        return ok(self.api.post("alarms/", {"kind": kind, "tag": self.tag, **settings}))["id"]

    def do(self, alarm, verb, **body):
        return ok(self.api.post(f"alarms/{alarm}/{verb}/", body))["state"]

    def state(self, alarm):
        return ok(self.api.get(f"alarms/{alarm}/"))["state"]

    def live(self):
        return [row["title"] for row in self.world.rows("alarms/", state=["unacknowledged", "acknowledged"])]

    def history(self, alarm):
        return [row["kind"] for row in self.world.rows("alarm-events/", alarm=alarm)][::-1]

    def wait(self, **duration):
        later = timezone.now() + timedelta(**duration)
        self._monkeypatch.setattr(timezone, "now", lambda: later)
        watching.tick()


@pytest.fixture
def desk(world, monkeypatch):
    return Desk(world, monkeypatch)


def test_the_states_of_isa_18_2(desk):
    alarm = desk.add(limit=6, deadband=0.1)
    steps = [(61, "unacknowledged"), (65, "unacknowledged"), (58, "returned"), (61, "unacknowledged")]
    steps += [("acknowledge", "acknowledged"), (59.5, "acknowledged"), (58, "normal")]
    steps += [(61, "unacknowledged"), (50, "returned"), ("acknowledge", "normal"), ("acknowledge", "normal")]
    for step, expected in steps:
        desk.do(alarm, step) if isinstance(step, str) else desk.send(step)
        assert desk.state(alarm) == expected, step
    assert desk.history(alarm)[1:] == [
        *("raised", "cleared", "raised", "acknowledged", "cleared", "raised", "cleared", "acknowledged")
    ]


def test_a_spike_inside_a_batch_is_seen_once_however_often_it_is_sent(desk):
    alarm = desk.add(limit=6)
    rows = desk.send(50, 70, 50)
    assert desk.do(alarm, "acknowledge") == "normal"
    ok(desk.api.post("readings/", rows))
    assert desk.history(alarm)[1:] == ["raised", "cleared", "acknowledged"]
    assert "already" in refused(desk.api.post("alarms/", {"kind": "high", "tag": desk.tag, "limit": 6}))


def test_backfill_bad_quality_and_sentinels_raise_none(desk):
    alarms = [desk.add(limit=6), desk.add("low", limit=1)]
    desk.world.send("PT", {2: 90, 1: 90})
    desk.send(90, quality="bad")
    desk.send(-9999, 50)
    desk.send(90, step_s=-100)
    file = f"Time,PT\n{timezone.now().isoformat()},90\n".encode()
    assert desk.world.commit(ok(desk.world.upload("now.csv", file)))["result"]["readings"] == 1
    assert [desk.history(alarm) for alarm in alarms] == [["changed"]] * 2


def test_a_delay_runs_out_also_while_the_feed_says_nothing(desk):
    alarm = desk.add(limit=6, on_delay_s=30)
    desk.send(70, 70, 50, 70, step_s=20)
    desk.wait(seconds=10)
    assert desk.state(alarm) == "normal"
    desk.wait(seconds=25)
    assert desk.state(alarm) == "unacknowledged"


def test_a_rate_of_change_spans_batches(desk):
    alarm = desk.add("rate_of_change", limit=0.5, window_s=60)
    for value in (60, 58, 56, 54):  # 0.4 MPa a minute
        desk.send(value, step_s=30)
    assert desk.state(alarm) == "normal"
    desk.send(50, step_s=30)
    assert ok(desk.api.get(f"alarms/{alarm}/"))["value"] == pytest.approx(0.6)
    assert desk.state(alarm) == "unacknowledged"


def test_a_shelved_alarm_comes_back_when_its_time_is_up(desk):
    alarm = desk.add(limit=6)
    assert "reason" in refused(desk.api.post(f"alarms/{alarm}/shelve/", {"minutes": 5}))
    assert desk.do(alarm, "shelve", reason="Calibration", minutes=5) == "shelved"
    desk.send(70)
    desk.wait(minutes=4)
    assert (desk.live(), ok(desk.api.get("alarms/summary/"))["silenced"]) == ([], 1)
    desk.wait(minutes=2)
    assert desk.state(alarm) == "unacknowledged"
    assert ok(desk.api.patch(f"alarms/{alarm}/", {"in_service": False}))["state"] == "out_of_service"
    assert ok(desk.api.patch(f"alarms/{alarm}/", {"in_service": True}))["state"] == "normal"


def test_maop_is_watched_without_being_asked_and_follows_the_pipe(desk):
    survey.survey()
    desk.send(68.9)
    assert desk.live() == []
    desk.world.edit(desk.pipeline, {"maop_mpa": "900 psi"})
    survey.survey()
    [alarm] = desk.world.rows("alarms/", state="unacknowledged")
    assert (alarm["kind"], alarm["priority"], alarm["limit"]) == ("maop", "critical", pytest.approx(6.20528))
    assert "cannot be changed" in refused(desk.api.patch(f"alarms/{alarm['id']}/", {"limit": 9}))
    assert "out of service" in refused(desk.api.delete(f"alarms/{alarm['id']}/"), 409)
    ok(desk.api.patch(f"tags/{desk.tag}/", {"asset": None, "quantity": ""}))
    survey.survey()
    assert desk.live() == []
    assert desk.world.rows("alarm-events/", search="above MAOP")[0]["kind"] == "removed"


def test_a_limit_is_not_applied_to_another_quantity(desk):
    alarm = desk.add(limit=6)
    ok(desk.api.patch(f"tags/{desk.tag}/", {"quantity": "temperature", "unit": "degC"}))
    desk.send(20)
    survey.survey()
    assert desk.history(alarm) == ["changed", "suppressed"]


def test_a_silent_feed_is_one_alarm_and_a_dead_transmitter_another(desk):
    def send_now(quality):
        desk._time_s = timezone.now().timestamp()
        desk.send(50, quality=quality)
        watching.tick()

    desk.send(50)
    survey.survey()
    desk.wait(minutes=9)
    assert desk.live() == []
    desk.wait(minutes=20)
    assert desk.live() == ["The feed engineer program is silent"]
    send_now("bad")
    assert desk.live() == ["PT has no good reading"]
    send_now("good")
    assert desk.live() == []


def test_a_compressor_alarms_at_twenty_and_then_only_at_thirty_per_cent(desk):
    station = desk.world.asset(desk.pipeline, 0, "compressor_station", "Inlet")
    overhauled_on = (timezone.now().date() - timedelta(days=3_653)).isoformat()
    for percent, expected in ((1.5, []), (2.5, [20]), (3.5, [30]), (1.5, [])):
        ok(
            desk.api.patch(
                f"equipment/{station}/", {"overhauled_on": overhauled_on, "loss_percent_per_year": percent}
            )
        )
        survey.survey()
        assert desk.live() == [f"Inlet has lost {each} % of its rated flow" for each in expected]


def test_the_forecast_crosses_a_threshold(desk):
    worn = desk.world.pipeline(2, WORN_PIPE | {"wall_thickness_mm": "0.25 in"}, "Old")
    desk.world.settle()
    rate = desk.world.segment(worn)["forecast"]["rate_per_km_year"][0]
    for factor in (0.9, 1.1):
        body = {
            "kind": "failure_probability",
            "pipeline": worn,
            "limit": factor * rate,
            "title": f"At {factor}",
        }
        ok(desk.api.post("alarms/", body))
    ok(
        desk.api.patch(
            f"networks/{desk.world.network}/",
            {"inspect_per_km_year": rate / 4, "repair_per_km_year": rate / 2},
        )
    )
    desk.world.settle()
    survey.survey()
    assert desk.live() == ["Test network has pipe past the repair threshold", "At 0.9"]


def test_the_list_takes_the_same_queries_however_long_it_is(desk):
    def queries():
        with CaptureQueriesContext(connection) as captured:
            desk.world.rows("alarms/")
        return len(captured)

    desk.add(limit=6)
    few = queries()
    desk.send(50)
    survey.survey()
    assert queries() == few


def test_a_webhook_is_signed_retried_and_sent_once_for_a_chattering_alarm(desk):
    with webhook_receiver([500]) as (url, received):
        secret = ok(client_for("admin").post("destinations/", {"channel": "webhook", "address": url}))[
            "secret"
        ]
        desk.add(limit=5.5, priority="medium")
        alarm = desk.add(limit=6, priority="high")
        desk.send(*[70, 50] * 100)
        for _ in range(2):
            notices.deliver()
        assert (len(received), ok(desk.api.get("alarms/summary/"))["undelivered_notices"]) == (1, 1)
        desk.wait(seconds=6)
        for _ in range(2):
            notices.deliver()
    (first, _), (headers, body) = received
    assert Webhook(secret).verify(body, headers)["data"] | {"alarm": alarm} == json.loads(body)["data"]
    assert (first["webhook-id"], json.loads(body)["data"]["value"]) == (
        headers["webhook-id"],
        pytest.approx(7),
    )
    assert len(desk.history(alarm)) == 21


def test_an_email_waits_for_a_mail_server(desk, settings):
    admin = client_for("admin")
    ok(admin.post("destinations/", {"channel": "email", "address": "desk@example.com"}))
    survey.survey()
    desk.send(75)
    notices.deliver()
    assert "PIPEWARDEN_SMTP_URL" in Notice.objects.get().error
    with mail_server() as (port, messages):
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", port
        desk.wait(seconds=6)
        notices.deliver()
    [message] = messages
    assert (message["To"], message["Subject"]) == (
        "desk@example.com",
        "[Pipewarden] Critical alarm: PT is above MAOP",
    )
    assert "Value: 7.5 MPa" in message.get_payload()
    assert "http or https" in refused(
        admin.post("destinations/", {"channel": "webhook", "address": "ftp://x"})
    )


def test_which_addresses_are_barred():
    assert all(map(sending.is_barred, ["169.254.0.9", "::ffff:169.254.0.9", "fe80::1", "0.0.0.0"]))
    assert not any(map(sending.is_barred, ["10.0.0.5", "127.0.0.1", "192.0.2.1"]))


def test_a_second_value_for_the_same_time_is_checked(desk):
    alarm = desk.add(limit=6)
    desk.send(50)
    desk.send(70, step_s=0)
    assert desk.state(alarm) == "unacknowledged"


def test_a_value_repeated_with_its_old_time_does_not_hold_off_a_delay(desk):
    alarm = desk.add(limit=6, on_delay_s=30)
    rows = desk.send(70)
    for number in range(4):
        ok(desk.api.post("readings/", [*rows, rows[0] | {"tag": "Other", "value": number}]))
        desk.wait(seconds=10)
    assert desk.state(alarm) == "unacknowledged"


def test_a_tag_that_only_files_fill_is_not_stale(desk):
    desk.world.commit(ok(desk.world.upload("old.csv", b"Time,PT\n2024-03-25T12:00Z,50\n")))
    survey.survey()
    desk.wait(hours=1)
    assert desk.live() == []
    desk._time_s = timezone.now().timestamp()
    desk.send(50, quality="bad")
    survey.survey()
    desk.wait(minutes=16)
    desk._time_s = timezone.now().timestamp()
    desk.send(50, quality="bad")
    watching.tick()
    assert desk.live() == ["PT has no good reading"]


def test_a_worn_compressor_has_exactly_one_of_its_two_alarms(desk):
    station = desk.world.asset(desk.pipeline, 0, "compressor_station", "Inlet")
    overhauled_on = (timezone.now().date() - timedelta(days=3_653)).isoformat()

    def live_at(percent):
        body = {"overhauled_on": overhauled_on, "loss_percent_per_year": percent / 10}
        ok(desk.api.patch(f"equipment/{station}/", body))
        survey.survey()
        return [int(title.split()[3]) for title in desk.live()]

    assert [live_at(percent) for percent in (30.02, 35, 29.5, 25, 35)] == [[20], [30], [30], [20], [30]]
    [higher] = desk.world.rows("alarms/", state="unacknowledged")
    ok(desk.api.patch(f"alarms/{higher['id']}/", {"in_service": False}))
    assert live_at(35) == [20]
