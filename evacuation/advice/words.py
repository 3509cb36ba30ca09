"""The instruction that a resident reads, and the notes on a route."""

import math

from evacuation.advice.choice import Choice
from evacuation.advice.deadline import LONGEST_WALK_S
from evacuation.advice.destinations import Destination
from evacuation.routing.way import Danger
from geo.text import Text, say

DANGERS: dict[Danger, Text] = {
    "seaward": Text("Part of this way heads toward the sea.", "途中で海に近づきます。"),
    "shore": Text("Part of this way follows the shore.", "途中で海沿いを通ります。"),
    "river": Text("This way crosses a river or a bridge.", "途中で川や橋を渡ります。"),
    "descent": Text("Part of this way goes downhill.", "途中に下り坂があります。"),
    "underpass": Text("This way takes an underpass or a tunnel.", "途中で地下道やトンネルを通ります。"),
}
PLAN = Text(
    "This is a plan, not an alert. After strong or long shaking, or under a tsunami warning:",
    "これは警報ではなく、備えのための案内です。強い揺れや長い揺れのあと、または津波警報が出たときは:",
)
PRACTICE = Text("DRILL.", "【訓練】")
STAY = Text(
    "Stay up here. Do not go down, even if your town is ordered out.",
    "この高い場所にとどまってください。避難指示が出ていても、低い所へ下りないでください。",
)
UNKNOWN = Text(
    "Whether the water reaches here is not known. Leave the sea and rivers, and go higher.",
    "ここに津波が来るかどうかは判断できません。海や川から離れ、高い所へ逃げてください。",
)
READY = Text(
    "Be ready to go, and keep away from the sea and rivers. A higher wave would reach here.",
    "すぐ逃げられるように備え、海や川に近づかないでください。より高い津波は、ここまで来るおそれがあります。",
)
CLIMB = Text(
    "Go up now, in the nearest tall concrete building or on the nearest hill, as high as you can.",
    "今すぐ、近くの高くて頑丈な建物や高台の、できるだけ高い所へ上がってください。",
)
INLAND = Text(
    "If there is none, head inland and uphill, away from the sea and rivers.",
    "近くにないときは、海や川から離れ、内陸の少しでも高い所へ向かってください。",
)
ROUGH = Text(
    "Your position is rough. If you are already on high ground, stay there.",
    "位置がおおよそしかわかりません。すでに高台にいるときは、そこにとどまってください。",
)
GET_TO_LAND = Text("Get away from the water at once.", "ただちに海や川から離れてください。")
IF_TIME_RUNS_OUT = Text(
    "If time runs out, go up the nearest tall concrete building.",
    "間に合わないときは、近くの高くて頑丈な建物に上がってください。",
)


def instruction(choice: Choice, goal: Destination | None, time_s: float | None) -> list[str]:
    """As sentences."""
    advice = choice.advice
    if advice == "stay":
        return [str(STAY)]
    if advice == "unknown":
        return [str(UNKNOWN)]
    if goal is None or time_s is None:
        return [str(READY if advice == "ready" else CLIMB)]
    minutes = max(math.ceil(time_s / 60), 1)
    name = goal["name"]
    height = "" if goal["ground_m"] is None else say(", {:.0f} m above the sea", "、海抜 {:.0f} m")
    height = height.format(goal["ground_m"])
    where = say(f"{name} ({minutes} min on foot{height})", f"{name}（徒歩 {minutes} 分{height}）")
    if advice == "ready":
        return [str(READY), say(f"You would go to {where}.", f"避難先は{where}です。")]
    if advice == "leave":
        return [say(f"Go now to {where}.", f"今すぐ{where}へ逃げてください。")]
    if choice.at_refuge:
        return [
            say(
                f"Go up {name} now, as high as you can.",
                f"今すぐ{name}のできるだけ高い所へ上がってください。",
            )
        ]
    if time_s > LONGEST_WALK_S:
        return [str(CLIMB), str(INLAND)]
    if goal["kind"] == "refuge" and goal["standing"] != "dry":
        return [
            str(CLIMB),
            say(f"The nearest designated building is {where}.", f"最寄りの指定された建物は{where}です。"),
        ]
    return [
        str(CLIMB),
        say(f"If there is none, head for {where}.", f"近くにないときは、{where}へ向かってください。"),
    ]


def joined(sentences: list[str]) -> str:
    return say(" ", "").join(sentences)
