from tests.build import CITY


def test_broadcasts_wait_in_hiratsukas_order_with_their_stations(desk):
    for key, more in {
        "4": {"urgent": False, "zones": ["zone"]},
        "3": {"urgent": False},
        "2": {"zones": ["zone"]},
        "1": {},
    }.items():
        last = desk.act("broadcasts", jurisdiction=CITY, key=key, text=key, **more)
    log = desk.look("broadcasts")["results"]
    assert [(each["text"], sorted(each["stations"])) for each in log[:2]] == [
        ("1", ["山", "浜"]),
        ("2", ["浜"]),
    ]
    desk.act("broadcasts/sent", broadcast=last["id"])
    assert [each["text"] for each in desk.look("broadcasts")["results"]] == ["2", "3", "4", "1"]
    desk.act("broadcasts/templates", jurisdiction=CITY, name="解除", text="{city}です{0.__class__}")
    assert desk.look()["announcements"][-1]["text"] == "平塚市です{0.__class__}"
