"""What the announcements say, in each situation."""

import pytest

from tests.build import CITY, SEA, at, box, town
from tests.incidents.outgoing.office import BEACH, LEVEE, POLDER, Desk, follow_the_feed, hear

CLASS_NAMES = ("津波警報", "津波注意報")


def texts(desk, **asked):
    return "".join(each["text"] for each in desk.look(**asked)["announcements"])


@pytest.mark.parametrize(
    ("step", "said"),
    [
        ("advisory", ["津波注意報が発表", "1メートル", "海から上がり"]),
        ("warning", ["。津波警報が発表", "3メートル", "津波避難ビル"]),
        ("major", ["大津波警報が発表", "巨大な津波", "できるだけ高い所"]),
    ],
)
def test_each_class_is_told_twice_with_its_height_its_arrival_and_no_order_that_nobody_gave(desk, step, said):
    hear(step)
    text = desk.offered()["text"]
    for words in [*said, "午前3時40分", "ただちに避難"]:
        assert text.count(words) == 2
    assert "繰り返します" in text
    assert "避難指示" not in texts(desk)


def test_a_height_that_jma_has_not_given_is_not_made_up(desk):
    hear("warning", ('"３ｍ">3', '"">NaN'))
    assert "メートル" not in texts(desk)
    hear("major", ('"巨大">NaN', '"１０ｍ超">10'))
    assert "10メートル超" in desk.offered()["text"]


@pytest.mark.parametrize(
    ("condition", "said", "timed"),
    [
        ("ただちに津波来襲と予測", "すぐに来ます", True),
        ("津波到達中と推測", "すでに到達", False),
        ("第１波の到達を確認", "到達が確認", False),
    ],
)
def test_a_wave_is_said_to_have_come_only_when_jma_says_so(desk, condition, said, timed):
    hear("warning", ("</FirstHeight>", f"<Condition>{condition}</Condition></FirstHeight>"))
    text = desk.offered()["text"]
    assert said in text
    assert ("3時40分" in text) is timed


def test_on_shaking_alone_no_announcement_claims_a_warning_or_denies_one(desk):
    desk.act("broadcasts/templates", jurisdiction=CITY, name="旧", text="{warning}が発表されました。逃げて。")
    assert "強い地震がありました" in desk.offered(assume="major")["text"]
    desk.order("issue", towns=[BEACH], warning_class="major")
    assert "浜に、避難指示を発令しました" in desk.offered(assume="major")["text"]
    for text in (texts(desk, assume="major"), texts(desk)):
        assert "ただちに避難" in text
        assert not any(word in text for word in (*CLASS_NAMES, "メートル", "巨大", "{"))


def test_an_assumed_class_never_replaces_the_lower_one_that_jma_issued(desk):
    hear("advisory")
    assert "津波注意報" in desk.offered(assume="major")["text"]
    assert "津波警報" not in texts(desk, assume="major")


def test_the_wording_follows_a_night_from_the_order_to_the_lift(desk):
    def said():
        """Whatever is offered can be queued as it stands."""
        for each in desk.look()["announcements"]:
            assert desk.queue(each["once"], seen=each["facts"])["text"] == each["once"]
        return desk.offered()["once"]

    follow_the_feed()
    hear("warning")
    desk.order("issue", towns=[BEACH, LEVEE])
    assert "浜、堤に、避難指示を発令しました" in said()
    hear("major")
    desk.order("widen", whole="city")
    assert "対象は、平塚市の全域です" in said()
    hear("advisory")
    assert "津波注意報に切り替えられました" in said()
    assert "津波警報" not in texts(desk)
    desk.order("keep", warning_class="advisory")
    assert "平塚市の全域では、避難指示が続いています" in said()
    desk.order("narrow", towns=[BEACH])
    assert "縮小しました。浜では、避難指示が続いています" in said()
    assert "解除" not in texts(desk)
    hear("lift")
    assert all(
        words in said() for words in ("津波注意報は、解除されました", "避難指示が続いて", "戻らないで")
    )
    desk.order("lift")
    assert "避難指示を解除しました" in said()
    assert "ただちに" not in said()


def test_a_lift_is_not_announced_while_warnings_are_not_known(desk):
    hear("warning")
    desk.order("issue", whole="coast")
    assert "沿岸部の全域に、避難指示" in desk.offered()["text"]
    hear("lift")
    desk.order("lift")
    assert "避難指示を解除しました" in desk.offered()["text"]
    assert "警報" not in texts(desk)


def test_an_order_given_after_the_lift_does_not_open_with_it(desk):
    follow_the_feed()
    hear("warning")
    hear("lift")
    desk.order("issue", towns=[BEACH])
    assert "ただちに避難" in desk.offered()["text"]
    assert "解除され" not in desk.offered()["text"]


def test_a_drill_is_worded_from_its_own_warning_and_order(desk):
    hear("major")
    desk.order("issue", towns=[POLDER])
    desk.act("drills", jurisdiction=CITY)
    offered = desk.offered(drill=True)
    assert "津波注意報" in offered["text"]
    assert "新田" not in offered["text"]
    assert desk.queue(offered["once"], drill=True, repeat=True)["text"].count("これは訓練放送です") == 2


def test_districts_run_from_the_shore_inland_with_their_chome_merged(load):
    load.terrain([SEA, 0.5, 1.0, 2.5, 3.5, 6.0, 9.0])
    inland_first = ["山ノ内", "長谷二丁目", "長谷一丁目", "大字小町", "由比ガ浜２丁目", "由比ガ浜１丁目"]
    load.towns(*(town(n + 1, name, box(6 - n, 7 - n)) for n, name in enumerate(inland_first)))
    desk = Desk()
    desk.order("issue", towns=[f"{CITY}000{number}" for number in (1, 3, 4, 5, 6)])
    assert "由比ガ浜、小町、長谷の一部、山ノ内に、避難指示" in desk.offered()["text"]


def test_a_long_list_keeps_the_shore_and_says_that_there_are_more(load):
    load.terrain([SEA, *range(2, 17)])
    names = "あいうえおかきくけこさしすせそ"
    load.towns(*(town(15 - n, f"{name}町", box(n + 1, n + 2)) for n, name in enumerate(names)))
    desk = Desk()
    desk.order("issue", towns=[f"{CITY}{number:04}" for number in range(1, 16)])
    assert "。あ町、い町、う町" in desk.offered()["text"]
    assert "し町などに" in desk.offered()["text"]


def test_a_ward_announces_its_own_part_of_its_citys_order_on_its_own_speakers(load):
    load.towns(town(1, "浮島町", box(1, 3), city="14131"), town(1, "小杉町", box(40, 42), city="14133"))
    stations = [{"name": "浮島", **at(2)}, {"name": "小杉", **at(41)}]
    load.list("radio-stations", stations, jurisdiction="14130")
    city, coast, inland = Desk("14130"), Desk("14131"), Desk("14133")
    city.order("issue", towns=["141310001"])
    assert "こちらは、川崎市川崎区です" in coast.offered()["text"]
    assert "浮島町に、避難指示" in coast.offered()["text"]
    assert coast.queue(coast.offered()["once"])["stations"] == ["浮島"]
    coast.queue("逃げて", 400, towns=["141330001"])
    assert "避難指示" not in texts(inland)
