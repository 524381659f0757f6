"""What the headings of real schedules mean, in English, German and Chinese."""

import re
from typing import NamedTuple

from ..core.settings import KIND, Role
from .cells import (
    ALIASES,
    AREA,
    CHANNEL_TYPE,
    FLOOR,
    GATEWAY,
    NAME,
    POINT,
    STANDARD_COLUMNS,
    UNIT,
    key_of,
)

ROLES = (POINT, UNIT, CHANNEL_TYPE, NAME, AREA, FLOOR, KIND, ALIASES, GATEWAY)
"""What a column can be for, beside a setting."""
IGNORED = ""
OWN_HEADINGS = (*STANDARD_COLUMNS, FLOOR)
"""The headings that an export writes. They go before any other for the same role."""

PLAIN_NUMBER = re.compile(r"#? ?([0-9]+)(?:[.,]00?)?")
CHANNEL_WORDS: dict[Role | None, tuple[str, ...]] = {
    Role.OUTPUT: (
        "output",
        "relay",
        "relais",
        "ausgang",
        "輸出",
        "输出",
        "繼電器",
        "继电器",
    ),
    Role.INPUT: ("input", "eingang", "輸入", "输入"),
}
"""What says which sort of channel a number means. The first is the form's choice."""


class Meaning(NamedTuple):
    """The roles that a heading can have, the most likely first."""

    roles: tuple[str, ...] = ()
    is_sure: bool = True


_HEADINGS = {
    Meaning((POINT,)): (
        "Point, Point ID, Point no, Point number, Point address, Data point, Channel, "
        "Channel no, Ch, Output, Relay, I/O, Tag, Tag no, Tag number, Tag ID, "
        "Tag address, Datenpunkt, Datenpunktadresse, Kanal, Ausgang, Relais, "
        "點位, 点位, 點位編號, 点位编号, 通道, 標籤, 标签, 標籤編號, 标签编号"
    ),
    Meaning(
        (POINT, NAME)
    ): "Point name, Datenpunktname, 點位名稱, 点位名称, 點名, 点名",
    Meaning((POINT, UNIT)): "Address, Addr, Adresse, 位址, 地址",
    Meaning((UNIT,)): (
        "Module, Module no, Module address, Modul, Moduladresse, Platine, 模組, 模块"
    ),
    Meaning((UNIT,), is_sure=False): "Device, Board, Gerät, 設備, 设备, 裝置, 装置",
    Meaning((CHANNEL_TYPE,), is_sure=False): (
        "Channel type, I/O type, Point type, Signal type, Signalart, 點位類型, 点位类型"
    ),
    Meaning((NAME,)): (
        "Name, Description, Point description, Designation, Bin, Bin name, Bin no, "
        "Bezeichnung, Beschreibung, Benennung, Klartext, Fach, Lagerplatz, Lagerfach, "
        "名稱, 名称, 說明, 说明, 描述, 儲位, 储位, 庫位, 库位, 品名"
    ),
    Meaning((AREA,)): (
        "Area, Room, Room name, Location, Bereich, Raum, Raumname, Ort, Einbauort, "
        "分區, 分区, 區域, 区域, 房間, 房间, 位置, 地點, 地点"
    ),
    Meaning((AREA,), is_sure=False): "Room no, Room number, Raumnummer, Raum-Nr, 房號",
    Meaning((FLOOR,)): "Floor, Storey, Etage, Geschoss, Stockwerk, 樓層, 楼层",
    Meaning((FLOOR,), is_sure=False): "Level, Ebene",
    Meaning((KIND,)): "Kind",
    Meaning((ALIASES,)): (
        "Aliases, Alias, Part number, Part no, Item number, Item no, Article number, "
        "SKU, Barcode, EAN, Aliasse, Artikelnummer, Artikel-Nr, Art-Nr, Teilenummer, "
        "Sachnummer, Materialnummer, 別名, 别名, 料號, 料号, 品號, 品号, 條碼, 条码"
    ),
    Meaning((GATEWAY,)): ("Gateway, Controller, Steuerung, 閘道, 閘道器, 网关, 控制器"),
    Meaning((GATEWAY,), is_sure=False): (
        "Panel, Distribution board, Cabinet, DB, DDC, PLC, Host, IP, IP address, "
        "Building, Verteiler, Verteilung, UV, "
        "Schaltschrank, IP-Adresse, Gebäude, 盤名, 配電盤, 配电箱, 主機, 主机"
    ),
    Meaning((IGNORED,)): (
        "Note, Notes, Remark, Remarks, Comment, Comments, Cable, Quantity, Qty, "
        "Bemerkung, Bemerkungen, Kommentar, Kabel, Menge, 備註, 备注, 數量, 数量"
    ),
}
_MEANINGS = {
    key_of(heading): meaning
    for meaning, headings in _HEADINGS.items()
    for heading in headings.split(", ")
}
# The parts of a heading in two languages, or with a remark in brackets.
_PART = re.compile(r"[\u3400-\u9fff]+|[^\u3400-\u9fff/()\[\]\n]+")
_GATEWAY_WORD = re.compile(
    r"(?i:\b(?:gateway|controller|gw|(?:sub)?panel|panelboard|cabinet|switchboard"
    r"|distribution board|\w*steuerung|\w*verteil(?:er|ung)|schaltschrank)(?![a-z]))"
    r"|\b(?:[MS]?DB|UV|HV|NSHV)(?![A-Za-z])"
    r"|閘道|网关|控制器|[配分]電[盤箱]|配电[箱柜]"
)


def meaning_of(heading: str) -> Meaning:
    """Return what a heading can mean. An unknown one has no roles."""
    if meaning := _MEANINGS.get(key_of(heading)):
        return meaning
    for part in _PART.findall(heading):
        if meaning := _MEANINGS.get(key_of(part)):
            return Meaning(meaning.roles, is_sure=False)
    return Meaning((GATEWAY,), is_sure=False) if tells_gateway(heading) else Meaning()


def tells_gateway(text: str) -> bool:
    """Tell whether a text has a word for a gateway, or for where one is mounted."""
    return _GATEWAY_WORD.search(text) is not None
