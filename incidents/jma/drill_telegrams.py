"""Generates telegrams in JMA's XML format for drills."""

from datetime import datetime, timedelta
from xml.sax.saxutils import escape, quoteattr

# Seconds from the start, JMA's code, the height and its words: an advisory that grows into a major warning.
COURSE = ((0, "62", "1", "１ｍ"), (30, "51", "3", "３ｍ"), (180, "53", "5", "５ｍ"))
ARRIVAL = timedelta(minutes=30)


def telegram(
    areas: dict[str, str],
    code: str,
    height: str,
    words: str,
    sent: datetime,
    arrival: datetime,
    event: str,
    status: str = "訓練",
) -> bytes:
    items = "".join(
        f"<Item><Area><Name>{escape(name)}</Name><Code>{escape(area)}</Code></Area><Category><Kind><Code>{code}</Code></Kind></Category>"
        f"<FirstHeight><ArrivalTime>{arrival.isoformat(timespec='seconds')}</ArrivalTime></FirstHeight>"
        f"<MaxHeight><TsunamiHeight description={quoteattr(words)}>{height}</TsunamiHeight></MaxHeight></Item>"
        for area, name in areas.items()
    )
    stamp = sent.isoformat(timespec="seconds")
    return (
        f'<Report xmlns="http://xml.kishou.go.jp/jmaxml1/"><Control><Title>津波警報・注意報・予報a</Title>'
        f"<DateTime>{stamp}</DateTime><Status>{status}</Status></Control><Head><ReportDateTime>{stamp}</ReportDateTime>"
        f"<EventID>{event}</EventID><InfoType>発表</InfoType></Head><Body><Tsunami><Forecast>{items}</Forecast></Tsunami></Body></Report>"
    ).encode()


def course(areas: dict[str, str], start: datetime) -> list[bytes]:
    event = f"{start:%Y%m%d%H%M%S}"
    return [
        telegram(areas, code, height, words, start + timedelta(seconds=after), start + ARRIVAL, event)
        for after, code, height, words in COURSE
    ]
