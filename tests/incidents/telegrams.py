from datetime import datetime, timedelta, timezone

from incidents.jma import drill_telegrams

START = datetime(2026, 3, 1, 3, tzinfo=timezone(timedelta(hours=9)))
STEPS = {
    "advisory": ("62", "1", "１ｍ"),
    "warning": ("51", "3", "３ｍ"),
    "major": ("53", "NaN", "巨大"),
    "lift": ("60", "", ""),
}


def telegram(step, minute=0, area="330", event="A", status="通常", start=START):
    sent = start + timedelta(minutes=minute)
    return drill_telegrams.telegram(
        {area: "沿岸"}, *STEPS[step], sent, start + timedelta(minutes=40), event, status
    )
