"""Japanese column headers and values for this app's exported tables."""

from geo.exports import labels

labels.declare(
    columns={
        "text": "内容",
        "stations": "使用局",
        "sent_at": "放送時刻",
        "sent_by": "放送者",
        "districts": "対象地区",
        "title": "件名",
        "category": "区分",
        "importance": "重要度",
        "progress": "状況",
        "private": "非公開",
        "agency": "機関コード",
        "agency_name": "報告機関",
        "disaster": "災害番号",
        "details": "項目",
        "left": "残量",
        "national_report": "即報",
        "deadline": "第1報の期限",
        "updates": "追記の数",
        "attachments": "添付の数",
        "at": "日時",
        "changed_at": "更新日時",
        "who": "入力者",
        "entered_by": "入力機関",
        "on_behalf": "代行入力",
        "item": "項目",
        "key": "項目キー",
        "value": "値",
        "unit": "単位",
        "formula": "計算式",
        "working": "計算",
    },
    counts=["warnings"],
)
