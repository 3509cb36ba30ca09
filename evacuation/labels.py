"""Japanese headers and values for this app's answers as tables."""

from geo.exports import labels
from geo.text import Text

labels.declare(
    columns={
        "people": "避難が必要な人数",
        "speed_mps": "歩く速さ (m/秒)",
        "delay_s": "避難開始まで (秒)",
        "arrival_s": "津波の到達まで (秒)",
        "arrival_assumed": "到達時間は仮定",
        "speaker_radius_m": "スピーカーの可聴半径 (m)",
        "in_time": "間に合う",
        "only_doubtful_refuge": "高さ不明の避難先のみ",
        "out_in_time": "間に合う人の合計 (高さ不明の避難先を含む)",
        "too_late": "間に合わない",
        "far_from_road": "道路から遠く不明",
        "heard": "聞こえる",
        "lost_if_flooded": "浸水する局が止まると聞こえない",
        "unheard": "聞こえない",
        "load": "割り当て人数",
        "gain": "効果 (人)",
    },
    statuses={"stations": Text("station", "無線局")},
)
