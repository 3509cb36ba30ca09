"""The tasks of preparing a municipality: their names, their order, and the buttons that do them."""

from typing import NamedTuple

from geo.text import Text

UPLOAD = "/staff/upload/?"
EDIT = "/?tab=edit&"
ADD = "/staff/add/?"
DUTY = "/duty/?"
PLAN = "/staff/plan/?"
DOWNLOAD = Text("Download", "ダウンロードする"), ADD
DOWNLOAD_OR_UPLOAD = Text(
    "Download it with “Add a place”, or import your own.",
    "公開データをダウンロードするか、手元のファイルを取り込んでください。",
)


class Task(NamedTuple):
    name: Text
    # What to do while it is not ready.
    step: Text
    # Each one's label and address, the usual way first.
    buttons: tuple[tuple[Text, str], ...]


def _upload(kind: str) -> tuple[Text, str]:
    return Text("Import a file", "ファイルを取り込む"), f"{UPLOAD}kind={kind}&"


# In the order in which an officer should take them: each builds on those before it.
TASKS = {
    "towns": Task(Text("Towns", "町丁・字"), DOWNLOAD_OR_UPLOAD, (DOWNLOAD, _upload("towns"))),
    "terrain": Task(
        Text("Terrain", "標高"),
        Text(
            "Download GSI's best with “Add a place”, or import a laser survey.",
            "国土地理院の標高をダウンロードするか、レーザー測量のデータを取り込んでください。",
        ),
        (DOWNLOAD, _upload("terrain")),
    ),
    "roads": Task(Text("Roads", "道路"), DOWNLOAD_OR_UPLOAD, (DOWNLOAD, _upload("roads"))),
    "addresses": Task(Text("Addresses", "住所"), DOWNLOAD_OR_UPLOAD, (DOWNLOAD, _upload("addresses"))),
    "tide": Task(
        Text("High tide", "満潮位"),
        Text("Set your high-tide level.", "満潮位（朔望平均満潮位）を設定してください。"),
        ((Text("Enter it", "入力する"), PLAN),),
    ),
    "official_map": Task(
        Text("Official inundation map", "津波浸水想定"),
        Text(
            "Upload the prefecture's inundation map (国土数値情報 A40).",
            "都道府県の津波浸水想定（国土数値情報 A40 など）を取り込んでください。",
        ),
        (_upload("inundation"),),
    ),
    "worst_water": Task(
        Text("The largest tsunami", "最大の想定"),
        Text(
            "Record the level of the largest tsunami that your plan expects.",
            "計画が想定する最大の津波の水位を、想定として登録してください。",
        ),
        ((Text("Record a scenario", "想定を登録する"), f"{PLAN}section=scenarios&"),),
    ),
    "refuges": Task(
        Text("Tsunami refuges", "津波の避難場所"),
        Text(
            "Upload your list, tsunami buildings included.",
            "津波避難ビルを含む、最新の一覧を取り込んでください。",
        ),
        (_upload("shelters"),),
    ),
    "capacity": Task(
        Text("Refuges' heights and capacity", "避難場所の高さと収容人数"),
        Text(
            "Enter each refuge's floors or height, and its capacity, and read its verdict.",
            "階数か高さと収容人数を入力し、表の「判定」を確認してください。",
        ),
        ((Text("Open the table", "表に入力する"), "/staff/refuges/?"),),
    ),
    "zones": Task(
        Text("Evacuation zones", "避難対象の区域"),
        Text(
            "Upload your plan's list of districts, with the warnings at which they are ordered out. "
            "Mend any name with no place on the map.",
            "計画の避難対象地区を、対象となる警報・注意報とともに登録してください。場所が不明の地区は、地図で直せます。",
        ),
        (
            (Text("Import the list", "一覧を取り込む"), f"{UPLOAD}kind=zone&"),
            (Text("Draw or mend on the map", "地図で作る・直す"), f"{EDIT}tool=zones&"),
        ),
    ),
    "figures": Task(
        Text("Planning figures", "計画の数値"),
        Text("Enter when your plan expects the wave.", "計画が想定する津波の到達時間を入力してください。"),
        ((Text("Enter them", "入力する"), PLAN),),
    ),
    "speakers": Task(
        Text("Outdoor speakers", "屋外スピーカー"),
        Text(
            "Upload your list of radio stations, and drag any that are roughly placed.",
            "防災行政無線の一覧を取り込み、位置がおおよその局は地図で直してください。",
        ),
        (_upload("radio-stations"), (Text("Correct positions", "位置を直す"), EDIT)),
    ),
    "coast": Task(
        Text("Tsunami forecast area", "津波予報区"),
        Text("", ""),
        ((Text("Open the duty screen", "当直画面を開く"), DUTY),),
    ),
    "feed": Task(
        Text("Warnings", "警報の受信"),
        Text(
            "Check that an administrator has switched reception on, and that the server can reach JMA.",
            "管理者が受信を開始しているか、サーバーがインターネットにつながっているかを確認してください。",
        ),
        ((Text("Set up reception", "受信を設定する"), f"{PLAN}section=reception&"),),
    ),
    "site_url": Task(
        Text("The residents' address", "住民向けのアドレス"),
        Text(
            "Enter the address at which residents reach this site. The atlas prints it as a QR code.",
            "住民がこのサイトを開くアドレスを入力してください。地図帳の QR コードになります。",
        ),
        ((Text("Enter it", "入力する"), PLAN),),
    ),
}
