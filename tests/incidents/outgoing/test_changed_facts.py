"""Nothing is queued that is not so, and what was queued is flagged once it no longer is."""

import pytest

from incidents.models import Broadcast
from tests.build import CITY
from tests.incidents.outgoing.office import BEACH, POLDER, follow_the_feed, hear

# Under a major warning of 5 m due at 03:40, with 浜 ordered out and 新田 released.
TRUE = [
    "大津波警報が発表されました。",
    "津波警報から大津波警報に切り替わりました。",
    "津波警報は、大津波警報に切り替えられました。",
    "大津波警報は解除されていません。",
    "避難指示が解除されるまで戻らないでください。",
    "大津波警報が発表されたため、浜に避難指示を出しました。",
    "予想される津波の高さは５ｍです。",
    "海抜10メートル以上の所へ逃げてください。",
    "港で2メートルの津波を観測しました。",
    "津波は3:40に到達する見込みです。",
    "満潮は午前5時です。",
    "新田の避難指示を解除しました。",
    "津波注意報に変わっても戻らないでください。",
    "給水は午後3時からです。",
    "高さ12メートルの津波避難タワーへ逃げてください。",
    "午前2時58分の地震による津波は、3時40分に到達します。",
    "予想より高い津波が来ることもあります。",
]
FALSE = [
    "津波警報が発表されました。",
    "津波注意報発表中！",
    "大津波警報は解除されました。",
    "津波警報は解除されました。",
    "大津波警報は津波警報に切り替わりました。",
    "津波警報・注意報は発表されていません。",
    "警報は出ていません。",
    "この地震による津波の心配はありません。",
    "予想される津波の高さは3メートルです。",
    "巨大な津波が来ます。",
    "高い津波が予想されています。",
    "津波の到達予想時刻は午前3時50分です。",
    "津波は午後3時40分に来ます。",
    "緊急安全確保を発令しました。",
    "避難指示を解除しました。",
    "避難の指示を解除しました。",
    "避難指示は出ていません。",
    "新田に避難指示を発令しました。",
]


def test_a_text_is_queued_only_if_what_it_states_is_so(desk):
    follow_the_feed()
    hear("warning")
    desk.order("issue", towns=[BEACH, POLDER])
    hear("major", ('"巨大">NaN', '"５ｍ">5'))
    desk.order("narrow", towns=[BEACH])
    for text in TRUE:
        desk.queue(text)
    for text in FALSE:
        assert text in desk.queue(f"こちらは平塚市です。{text}", 409)["detail"]
    assert Broadcast.objects.count() == len(TRUE)


def test_no_warning_is_denied_unless_the_feed_is_known(desk):
    denials = ["津波の心配はありません。", "津波警報は発表されていません。"]
    for text in denials:
        assert "not known" in desk.queue(text, 409)["detail"]
    follow_the_feed()
    for text in denials:
        desk.queue(text)


def test_a_warning_heard_elsewhere_goes_out_only_while_the_feed_is_not_known(desk):
    text = "大津波警報が発表されました。予想される津波の高さは10メートルです。"
    desk.queue(text, 409)
    assert not desk.queue(text, heard_elsewhere=True)["outdated"]
    desk.queue("避難指示を発令しました。", 409, heard_elsewhere=True)
    follow_the_feed()
    desk.queue(text, 409, heard_elsewhere=True)


@pytest.mark.parametrize(
    ("change", "shown"),
    [
        (lambda desk: hear("major"), "津波警報 → 大津波警報"),
        (lambda desk: hear("warning", ('"３ｍ">3', '"高い">NaN')), "3メートル → 高い"),
        (lambda desk: hear("warning", arrival_min=20), "午前3時40分 → 午前3時20分"),
        (lambda desk: desk.order("widen", towns=[POLDER]), "浜 → 浜、新田"),
    ],
)
def test_a_change_refuses_the_old_text_and_outdates_what_waits(desk, change, shown):
    hear("warning")
    desk.order("issue", towns=[BEACH])
    offered = desk.offered()
    edited = offered["once"] + "車は使わないでください。"
    sent, waiting = (desk.queue(edited, seen=offered["facts"])["id"] for _ in range(2))
    unrelated = desk.queue("給水を始めます。", urgent=False)["id"]
    desk.act("broadcasts/sent", broadcast=sent)
    assert not any(each["outdated"] for each in desk.look()["broadcasts"])
    change(desk)
    assert shown in desk.queue(edited, 409, seen=offered["facts"])["detail"]
    log = desk.look()["broadcasts"]
    assert [(each["id"], each["outdated"]) for each in log] == [
        (unrelated, False),
        (waiting, True),
        (sent, False),
    ]
    assert shown in " ".join(log[1]["changes"])


def test_a_retry_gets_its_broadcast_though_the_facts_have_changed(desk):
    hear("warning")
    body = {"jurisdiction": CITY, "key": "b", "text": "{announced}"}
    first = desk.act("broadcasts", **body)
    hear("major")
    again = desk.act("broadcasts", **body)
    assert (again["id"], again["text"], again["outdated"]) == (
        first["id"],
        "津波警報が発表されました。",
        True,
    )


def test_a_broadcast_queued_by_an_earlier_release_is_judged_by_its_words(desk):
    hear("warning")
    desk.queue("津波警報が発表されました。")
    Broadcast.objects.update(facts=None)
    assert not desk.look()["broadcasts"][0]["outdated"]
    hear("major")
    assert desk.look()["broadcasts"][0]["outdated"]


def test_a_withdrawn_broadcast_stays_in_the_log_and_a_sent_one_cannot_be_withdrawn(desk):
    first, second = (desk.queue("逃げて")["id"] for _ in range(2))
    assert desk.act("broadcasts/sent", broadcast=first, sent=False)["withdrawn_by"] == "staff-14203"
    assert [each["id"] for each in desk.look()["broadcasts"]] == [second, first]
    desk.act("broadcasts/sent", broadcast=second)
    assert desk.act("broadcasts/sent", broadcast=second, sent=False)["withdrawn_at"] is None


def test_a_saved_template_keeps_its_own_words_and_takes_the_present_facts(desk):
    text = (
        "津波警報が発表されました。津波の高さは3メートルです。避難指示を出しました。車は使わないでください。"
    )
    desk.act("broadcasts/templates", jurisdiction=CITY, name="避難の呼びかけ", text=text)
    hear("major")
    offered = desk.offered()
    assert (
        offered["once"]
        == "大津波警報が発表されました。巨大な津波が予想されています。車は使わないでください。"
    )
    assert len(offered["left_out"]) == 3
