"""The directory of agencies in the incident record, and each account's permissions."""

from collections.abc import Iterable
from typing import NamedTuple

from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet

from geo import codes
from geo.accounts.models import Account
from geo.db import revisions
from geo.errors import NotFound
from geo.models import Jurisdiction
from geo.text import say
from incidents.record.models import Disaster, Entry


class Agency(NamedTuple):
    code: str
    name: str
    kind: str
    prefecture: str
    # The municipalities that it speaks for.
    municipalities: tuple[str, ...] = ()


@revisions.remembered("geo_jurisdiction", "geo_jurisdiction_members", size=1)
def directory() -> dict[str, Agency]:
    """Every government in Japan, loaded or not, and the regional headquarters."""
    places = {each.code: (each.name, each.parent) for each in codes.governments().values()}
    loaded = Jurisdiction.objects.values_list("code", "name", "parent")
    # A retired municipality whose towns are loaded has nobody left to report.
    places |= {
        code: (name, parent or "")
        for code, name, parent in loaded
        if codes.is_fictional(code) or not code.isdigit()
    }
    within: dict[str, list[str]] = {}
    for code, (_, parent) in sorted(places.items()):
        if code.isdigit() and len(parent) == 2:
            within[code] = [code]
            within.setdefault(parent, []).append(code)
    for group, member in (
        Jurisdiction.objects.filter(kind="group").order_by("members").values_list("code", "members")
    ):
        within.setdefault(group, []).extend(within.get(member, []))
    kinds = {0: "prefecture", 2: "municipality", 5: "ward"}
    return {
        code: Agency(
            code,
            places[parent][0] + name if len(parent) == 5 else name,
            kinds[len(parent)] if code.isdigit() else "group",
            (parent or code)[:2],
            tuple(within.get(code, ())),
        )
        for code, (name, parent) in sorted(places.items())
    }


def find(code: str, parameter: str = "agency") -> Agency:
    if found := directory().get(codes.normalise(code) if code[:1].isdigit() else code):
        return found
    raise NotFound(parameter, say(f"No agency has the code {code}.", f"コード {code} の機関はありません。"))


def names(agencies: Iterable[str]) -> str:
    known = directory()
    return say(", ", "、").join(known[code].name if code in known else code for code in agencies)


class Role:
    """An account, as the record sees it."""

    def __init__(self, account: Account) -> None:
        self.account = account
        self.code = account.jurisdiction_id or ""
        self.known = directory()
        self.prefecture = account.jurisdiction.lineage[-1] if account.jurisdiction else ""

    @property
    def signature(self) -> dict[str, str]:
        return {"who": self.account.username, "entered_by": self.code}

    def name(self, code: str) -> str:
        return self.known[code].name if code in self.known else code or say("Administrator", "管理者")

    def acts_for(self, code: str) -> bool:
        """A prefecture does for all within it, and a regional headquarters for its municipalities."""
        if self.account.admin or code == self.code:
            return True
        agency = self.known.get(code)
        return bool(agency and (agency.prefecture == self.code or self.account.may_write(code)))

    def require(self, code: str) -> None:
        if not self.acts_for(code):
            own, other = self.name(self.code), self.name(code)
            raise PermissionDenied(
                say(f"{own} cannot do this for {other}.", f"{own}は、{other}の操作を行えません。")
            )

    def takes_part(self, code: str, host: str) -> bool:
        """An agency that shares a municipality with the host, or a ward of one."""
        ours, theirs = self.known.get(code), self.known.get(host)
        if not (ours and theirs):
            return code == host
        speaks_for = [codes.parent_of(code)] if ours.kind == "ward" else ours.municipalities
        return code == host or not set(speaks_for).isdisjoint(theirs.municipalities)

    def taking_part(self, disaster: Disaster) -> list[str]:
        return [code for code in self.known if self.takes_part(code, disaster.host_id)]

    def disasters(self) -> QuerySet[Disaster]:
        if self.account.admin:
            return Disaster.objects.all()
        return Disaster.objects.filter(
            host__in=[code for code in self._neighbours() if self.takes_part(self.code, code)]
        )

    def entries(self) -> QuerySet[Entry]:
        """A private entry is for its own agency and the one that entered it. Not even the prefecture sees it."""
        if self.account.admin:
            return Entry.objects.all()
        shared = Q(disaster__in=self.disasters()) | Q(disaster=None, agency__in=self._neighbours())
        return Entry.objects.filter(shared, Q(private=False) | Q(agency=self.code) | Q(entered_by=self.code))

    def _neighbours(self) -> list[str]:
        return [self.code, *(code for code, each in self.known.items() if each.prefecture == self.prefecture)]
