"""Constructed inputs that the parsers accept, and the words that mutations put into them."""


def words(*lines: str) -> list[str]:
    return " ".join(lines).split()


NUMERALS = "一 二 三 九 十 百 千 〇 1 2 １ - ー − の ノ , 、 ・"

TOWNS = {
    "14203": "紅谷町 山下 山下 平塚１丁目 平塚２丁目 本町 大字須賀 元八一丁目 芝宮根町 字浜町東 浜ノ町一丁目",
    "03207": "夏井町閉伊口第8地割 夏井町閉伊口第9地割 夏井町大崎 本町一丁目 大字長内町字上",
    "28101": "魚崎南町一丁目 魚崎南町二丁目 一番丁北 一番町 北一条西二丁目",
    "26104": "上本能寺前町 本町",
}
ADDRESSES = [
    "神奈川県平塚市紅谷町５番２０号",
    "〒254-0052 平塚市 平塚2-3-4 海辺ビル",
    "平塚市大字須賀字浜1,704番地の二地先",
    "岩手県久慈市夏井町閉伊口第八地割105-2",
    "久慈市夏井町12",
    "京都市中京区寺町通御池上る上本能寺前町488",
    "神戸市東灘区魚崎南9丁目5",
    "神戸市東灘区一番町3\n〃 灘区本町1",
    "中郡大磯町東小磯183\n同上 〃 5",
    "本町1",
    "平塚市無点町",
]
ADDRESS_WORDS = words(
    NUMERALS,
    *TOWNS.values(),
    "神奈川県 平塚市 久慈市 神戸市 東灘区 北海道 府中市 県 市 区 郡 町 村 大字 字 丁目 丁 条 線 第 地割",
    "番 番地 番丁 号 号室 地先 無番地 上る 東入 〒 〃 同上 ヶ 之",
)

DISTRICTS = [
    "魚崎西町1,青木 ４、本町1〜3・5丁目",
    "本町一丁目から三丁目まで、港町十二丁目",
    "1. 本町（1〜2丁目）\n2. 港町の一部及び浜町全域",
    "区名\t町丁名\n灘 区 青木5※北青木1,駅南通5（公園、広場を除く）\n須磨区\nその他海岸付近",
    "一番町・三宮町　北1条西2丁目\r\n本町〔14203001001〕",
    "魚崎南町1,魚崎南町2,魚崎南町3,魚崎南町4,魚崎南町5,魚\n崎浜町",
]
DISTRICT_WORDS = words(
    NUMERALS,
    "本町 灘区 丁目 丁 〜 ~ から まで ( ) （ ） ※ 〔 〕 〔142030010〕 の一部 全域 及び 海岸付近 町名 / ; 。 : 1.",
)

NOTICES = [
    "架空県汐見市浜町東第 1 地割 43 番 1、43 番 7 から 43 番 9 まで及び 20 番の区域@浜町東1-43-8",
    "浜町東第2地割5番1並びに西第五地割八番から十二番まで@〒028-0001 汐見市浜町西第5地割9番地の2",
    "大字浜1,204番地の3,1205-1から1205-4まで@浜1204",
]
LOT_WORDS = words(
    NUMERALS, "浜町 市 郡 町 大字 第 地割 番 番地 番町 号 丁目 から まで 及び 並びに の区域 。 〒 @"
)

TABLES = [
    '名称,住所,緯度,経度,津波,収容人数\n髙台小学校,本町1,35.3,139.3,○（3階以上）,"約1,200人"\n港公園,〃,,,×,不明\n',
    "避難所一覧\n令和8年現在\n名称,位置,,収容人数\n,緯度,経度,(人)\n南区\n港,35°18′10″,139度20分5秒,1.5千\n合計,,,1500\n※注\n",
    "施設名\tX座標\tY座標\n港\t-75,000.5\t-44000\n丘\t-75100\t-44100\n",
    "名称;座標\n港;北緯35.3 東経139.3\n丘;POLYGON((139 35,139.1 35.1,139.1 35,139 35.1,139 35))\n浜;POINT Z(139 35 1)\n",
    "名称,,緯度(日本測地系),分,秒,経度,分,秒\n●,港公園,35,18,10,139,20,5\n",
    "名称,緯度,経度\n港,351810.5,1392005\n",
]
_RELATION = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
WORKBOOK = {
    "_rels/.rels": f'<Relationships><Relationship Id="w" Type="{_RELATION}/officeDocument" Target="xl/workbook.xml"/>'
    "</Relationships>",
    "xl/workbook.xml": '<workbook xmlns:r="r"><workbookPr date1904="0"/><sheets><sheet name="一覧" r:id="a"/>'
    '<sheet name="記入例" state="visible" r:id="b"/></sheets></workbook>',
    "xl/_rels/workbook.xml.rels": "<Relationships>"
    + "".join(
        f'<Relationship Id="{n}" Type="{_RELATION}/worksheet" Target="worksheets/{n}.xml"/>' for n in "ab"
    )
    + "</Relationships>",
    "xl/styles.xml": '<styleSheet><numFmts><numFmt numFmtId="164" formatCode="[h]:mm"/></numFmts><cellXfs>'
    '<xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="164"/></cellXfs></styleSheet>',
    "xl/sharedStrings.xml": '<sst count="3" uniqueCount="3"><si><t>名称</t></si><si><t>緯度</t></si><si><t>経度</t></si></sst>',
    "xl/worksheets/a.xml": '<worksheet><dimension ref="A1:F2"/><sheetData><row r="1"><c r="A1" t="s"><v>0</v></c>'
    '<c r="B1" t="s"><v>1</v></c><c r="C1" t="s"><v>2</v></c></row><row r="2"><c r="A2" t="inlineStr"><is><t>港</t></is></c>'
    '<c r="B2"><v>35.3</v></c><c r="C2"><v>139.3</v></c><c r="D2" s="1"><v>45000</v></c><c r="E2" s="2"><v>1.5</v></c>'
    '<c r="F2" t="b"><v>1</v></c></row></sheetData></worksheet>',
    "xl/worksheets/b.xml": '<worksheet><sheetData><row r="1"><c t="s"><v>0</v></c></row></sheetData></worksheet>',
}
TABLE_WORDS = words(
    "名称 住所 緯度 経度 座標 X座標 Y座標 wkt 津波 収容人数 合計 小計 注: ※ # ( ) (人) 度 分 秒 ° ′ 北緯 東経 万 千 人 ○ △ ×",
    ', , ; " POINT MULTIPOINT LINESTRING POLYGON MULTIPOLYGON EMPTY Z M {" <kml> A1 XFD1048576 ZZZZZZZ9 A0 s e d str',
    "#N/A hidden <row> </row> <c> </c> <c/> <v>1</v> <c><v>1</v></c> &#0; &amp; _x0000_ <!-- <![CDATA[",
)

GML_WORDS = words(
    "地表面, 海水面, 内水面, データなし, その他, -9999. , +x-y -x+y fguuid:jgd2000.bl fguuid:jgd2024.bl DEM5C",
    "1mメッシュ（標高） 5mメッシュ（数値地形） 10mメッシュ（火山標高） <DEM> </DEM> <gml:tupleList> </gml:tupleList>",
    "<a> </a> <a/> <!-- --> <![CDATA[ ]]> &amp; &x; <!DOCTYPE Shift_JIS UTF-16 MD_Metadata 1124 749 35.5 139.625 .zip",
)


def _report(title: str, body: str, info_type: str = "発表") -> str:
    stamp = "2026-03-01T03:05:00+09:00"
    return (
        f'<?xml version="1.0" encoding="UTF-8"?><Report><Control><Title>{title}</Title><DateTime>{stamp}</DateTime>'
        f"<Status>通常</Status></Control><Head><ValidDateTime>{stamp}</ValidDateTime><EventID>A B</EventID>"
        f"<Serial>2</Serial><InfoType>{info_type}</InfoType></Head><Body>{body}</Body></Report>"
    )


_STATION = (
    "<Area><Code>330</Code></Area><Station><Name>港</Name><HighTideDateTime>2026-03-01T05:00:00+09:00</HighTideDateTime>"
    '<MaxHeight><TsunamiHeight description="１．２ｍ" condition="上昇中">1.2</TsunamiHeight></MaxHeight></Station>'
)
TELEGRAMS = [
    _report(
        "津波情報a",
        f"<Tsunami><Observation><Item>{_STATION}</Item></Observation><Forecast><Item>{_STATION}"
        "<Category><Kind><Code>52</Code></Kind></Category><FirstHeight><Condition>到達</Condition></FirstHeight>"
        "</Item></Forecast></Tsunami>",
    ),
    _report("津波警報・注意報・予報a", "", "取消"),
    _report(
        "震源・震度に関する情報",
        "<Intensity><Observation><Pref><Code>14</Code><MaxInt>6-</MaxInt><Area><City><Code>1420300</Code>"
        "<MaxInt>5+</MaxInt></City></Area></Pref></Observation></Intensity>",
    ),
    _report(
        "南海トラフ地震臨時情報", "<EarthquakeInfo><InfoSerial><Code>120</Code></InfoSerial></EarthquakeInfo>"
    ),
    _report(
        "気象警報・注意報（Ｈ２７）",
        '<Warning type="気象警報・注意報（市町村等）"><Item><Kind><Name>高潮警報</Name><Status>発表</Status></Kind>'
        "<Area><Code>1420300</Code></Area></Item></Warning>",
    ),
]
TELEGRAM_WORDS = words(
    "津波警報・注意報・予報a 津波情報a 震度速報 取消 訂正 訓練 解除 巨大 １０ｍ超 00 51 53 60 62 71 5- 7 A Z +23:59 T24:00",
    "0001-01-01T00:00:00+09:00 9999-12-31T23:59:59-09:00 2026-03-01 <Item> </Item> <Station/> <a> </a> <!DOCTYPE",
    "&#0; &#xD800; &x; <![CDATA[ ]]> Shift_JIS UTF-16 UTF-7 idna hex",
)

FILTERS = [
    "name = 'it''s' AND NOT (people BETWEEN 1 AND 2.5e3 OR open)",
    "\"name\" NOT LIKE '港\\_%' OR people IN (1, 2) AND day >= DATE('2026-03-01') AND name IS NOT NULL",
    "S_INTERSECTS(geometry, POLYGON((139 35, 140 35, 140 36, 139 35)))",
    "S_WITHIN(geometry, BBOX(139, 35, 140, 36)) OR open = TRUE",
    "S_TOUCHES(GEOMETRYCOLLECTION(POINT Z(139 35 1), LINESTRING(139 35, 140 36)), geometry)",
]
FILTER_WORDS = [
    f" {word} "
    for word in words(
        "AND OR NOT IS NULL IN LIKE BETWEEN TRUE DATE BBOX POINT MULTIPOINT MULTIPOLYGON GEOMETRYCOLLECTION(",
        "CIRCULARSTRING EMPTY Z M S_EQUALS geometry name people open day ( ) , = <> <= 'a' % ; --",
    )
]
