"""Lets an administrator take a backup away from the browser."""

import tempfile
from pathlib import Path
from typing import cast

from django.conf import settings
from django.contrib.auth.decorators import login_required
from django.http import FileResponse, HttpRequest, HttpResponseBase
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from geo.accounts.models import Account
from geo.api import lanes
from geo.errors import TakadaiError
from pages.errors import problem_or_page
from takadai.backups import create as backups


@lanes.served_in(lanes.HEAVY)
@never_cache
@require_POST
@login_required
def backup_file(request: HttpRequest) -> HttpResponseBase:
    """The server keeps no copy: the open file outlives its folder."""
    cast(Account, request.user).require_admin()
    with tempfile.TemporaryDirectory(dir=settings.TAKADAI_HOME, prefix="backup-") as folder:
        path = backups.fresh_path("takadai", Path(folder))
        try:
            backups.make(path)
        except TakadaiError as error:
            return problem_or_page(request, 503, str(error))
        return FileResponse(path.open("rb"), as_attachment=True, filename=path.name)
