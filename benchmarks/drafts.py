"""Benchmarks the time from a telegram to a draft order for every coastal municipality of Kanagawa.

It is measured over HTTP, on a server that has just started.
"""

import json
import time
from urllib.request import Request, urlopen

from benchmarks import common

COASTAL = [
    "14100",
    "14130",
    "14201",
    "14203",
    "14204",
    "14205",
    "14206",
    "14207",
    "14208",
    "14210",
    "14301",
    "14341",
    "14342",
    "14383",
    "14384",
]
TELEGRAM = "jma/official/32-39_12_07_250206_VTSE41.xml"


def main() -> None:
    with common.installation():
        from django.utils import timezone

        from geo.accounts.models import Account, Token
        from incidents.models import Drill

        Drill.objects.create(started_at=timezone.now())
        token, secret = Token.objects.issue(
            Account.objects.get_or_create(username="benchmark", admin=True)[0]
        )
        with common.server() as url:

            def ask(path: str, body: bytes | None = None) -> dict:
                with urlopen(
                    Request(f"{url}/api/v1/{path}", body, {"Authorization": f"Bearer {secret}"})
                ) as response:
                    return dict(json.load(response))

            start = time.perf_counter()
            ask("bulletins/", (common.data_folder() / TELEGRAM).read_bytes())
            drafts = [ask(f"orders/draft/?drill=true&jurisdiction={code}")["summary"] for code in COASTAL]
            seconds = time.perf_counter() - start
        token.delete()
    districts = [draft["planned"]["districts"] for draft in drafts]
    print(
        f"{len(drafts)} drafts of {min(districts)} to {max(districts)} districts, {seconds:.2f} s after the telegram was sent."
    )


if __name__ == "__main__":
    main()
